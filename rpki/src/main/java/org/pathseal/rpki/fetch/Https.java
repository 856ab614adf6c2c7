package org.pathseal.rpki.fetch;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.handler.codec.http.HttpContent;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpObject;
import io.netty.handler.codec.http.HttpResponse;
import io.netty.handler.codec.http.HttpResponseDecoder;
import io.netty.handler.codec.http.LastHttpContent;
import io.netty.util.ReferenceCountUtil;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Location;

/** Downloads over HTTPS. The JDK's clients cannot be told which address to use, so this drives a socket itself. */
final class Https {
    private static final int CONNECT_MILLIS = 10_000;
    private static final int MAX_REDIRECTS = 5;

    private final FetchSettings settings;
    private final SSLContext tls;

    Https(FetchSettings settings) {
        this.settings = settings;
        try {
            KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
            trusted.load(null, null);
            for (int i = 0; i < settings.trusted().size(); i++) {
                trusted.setCertificateEntry("ca" + i, settings.trusted().get(i));
            }
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            trust.init(settings.trusted().isEmpty() ? null : trusted);
            this.tls = SSLContext.getInstance("TLS");
            tls.init(null, trust.getTrustManagers(), null);
        } catch (GeneralSecurityException | IOException e) {
            throw new BadInputException("TLS cannot be set up: " + Text.cause(e));
        }
    }

    /**
     * Writes the body to a file, as gzip if the server so chose.
     *
     * @param sameServer a redirect may not lead to another (RFC 9674)
     * @param since the value for If-Modified-Since, or empty
     * @return the value to give next time, which may be empty; nothing if it has not been modified
     */
    Optional<String> download(
            Location first, boolean sameServer, String since, Path file, long limit, Deadline deadline)
            throws IOException {
        Location uri = first;
        for (int redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
            HttpResponse response;
            try (Socket socket = connect(uri, deadline);
                    OutputStream out = Files.newOutputStream(file)) {
                socket.getOutputStream()
                        .write(("GET /" + uri.path() + " HTTP/1.1\r\nHost: " + uri.authority()
                                        + "\r\nUser-Agent: pathseal\r\nAccept-Encoding: gzip\r\nConnection: close\r\n"
                                        + (since.isEmpty() ? "" : "If-Modified-Since: " + since + "\r\n") + "\r\n")
                                .getBytes(US_ASCII));
                response = receive(socket.getInputStream(), out, limit);
            }
            HttpHeaders headers = response.headers();
            int status = response.status().code();
            if (status == 200) {
                // A file can change again within the second in which it was served.
                String modified = headers.get("Last-Modified", "");
                return Optional.of(
                        modified.matches("[\\w ,:]{1,40}") && !modified.equals(headers.get("Date", modified))
                                ? modified
                                : "");
            }
            if (status == 304 && !since.isEmpty()) {
                return Optional.empty();
            }
            String next = headers.get("Location", "");
            if (status / 100 != 3 || !(next.startsWith("/") || next.startsWith("https://"))) {
                throw new IOException("the server answers " + status);
            }
            uri = Location.parse(next.startsWith("/") ? "https://" + uri.authority() + next : next);
            if (sameServer && !uri.hasServerOf(first)) {
                throw new IOException("it redirects to another server");
            }
        }
        throw new IOException("more than " + MAX_REDIRECTS + " redirects");
    }

    private Socket connect(Location uri, Deadline deadline) throws IOException {
        IOException failure = new IOException("no address");
        for (Endpoint endpoint : Addresses.of(uri, settings)) {
            deadline.check();
            Socket plain = new HurriedSocket(deadline);
            try {
                plain.connect(endpoint.toSocketAddress(), CONNECT_MILLIS);
                SSLSocket socket = (SSLSocket) tls.getSocketFactory().createSocket(plain, uri.host(), uri.port(), true);
                SSLParameters parameters = socket.getSSLParameters();
                parameters.setEndpointIdentificationAlgorithm("HTTPS");
                socket.setSSLParameters(parameters);
                socket.startHandshake();
                return socket;
            } catch (IOException e) {
                plain.close();
                failure = e;
            }
        }
        throw failure;
    }

    private static HttpResponse receive(InputStream in, OutputStream out, long limit) throws IOException {
        EmbeddedChannel decoder = new EmbeddedChannel(new HttpResponseDecoder());
        try {
            HttpResponse response = null;
            byte[] buffer = new byte[1 << 16];
            long received = 0;
            for (int count = 0; count >= 0; ) {
                count = in.read(buffer);
                received += count;
                if (received > limit) {
                    throw new IOException("it is larger than " + (limit >> 20) + " MiB");
                }
                if (count < 0) {
                    decoder.finish();
                } else {
                    decoder.writeInbound(Unpooled.copiedBuffer(buffer, 0, count));
                }
                for (HttpObject part = decoder.readInbound(); part != null; part = decoder.readInbound()) {
                    write(part, out);
                    response = part instanceof HttpResponse head ? head : response;
                    int status = response == null ? 0 : response.status().code();
                    if (response != null && (status > 200 || (status == 200 && part instanceof LastHttpContent))) {
                        return response;
                    }
                }
            }
            throw new EOFException("the answer ends early");
        } finally {
            decoder.finishAndReleaseAll();
        }
    }

    private static void write(HttpObject part, OutputStream out) throws IOException {
        try {
            if (part.decoderResult().isFailure()) {
                throw new IOException("the answer is not HTTP: "
                        + Text.cause(part.decoderResult().cause()));
            }
            if (part instanceof HttpContent body) {
                body.content().readBytes(out, body.content().readableBytes());
            }
        } finally {
            ReferenceCountUtil.release(part);
        }
    }
}
