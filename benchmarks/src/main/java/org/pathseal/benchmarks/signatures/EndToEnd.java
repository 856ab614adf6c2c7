package org.pathseal.benchmarks.signatures;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Capability;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Open;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.UpdateDecoder;

/**
 * A fresh route server on loopback that drops what is not valid. One member sends signed routes, and the clock stops
 * when another has received them all, unsigned.
 */
final class EndToEnd {
    private static final int ROUTES = 100_000;
    private static final IpAddress SENDER = IpAddress.parse("127.0.0.2");
    private static final IpAddress RECEIVER = IpAddress.parse("127.0.0.3");
    private static final int RECEIVER_ASN = 64501;
    private static final int PATIENCE_MILLIS = 60_000;

    private final Path launcher;
    private final Path directory;
    private final byte[] updates;

    EndToEnd(Path launcher, Path directory) throws IOException {
        this.launcher = launcher;
        this.directory = directory;
        SignedRoutes routes = new SignedRoutes();
        Files.writeString(directory.resolve("keys.json"), routes.export());
        ByteSink all = new ByteSink();
        IntStream.range(0, ROUTES)
                .parallel()
                .mapToObj(route -> routes.update(route, SENDER))
                .forEachOrdered(all::bytes);
        updates = all.toBytes();
    }

    /** Verifications a second. */
    double measure() throws IOException {
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Path configuration = Files.writeString(
                directory.resolve("bgpsec.conf"),
                String.format(
                        Locale.ROOT,
                        """
                router { asn = %d, id = 127.0.0.1 }
                listen = ["127.0.0.1:%d"]
                control.socket = control.sock
                rpki.files = [keys.json]
                defaults { relation = rs-client, passive = true, import.bgpsec = drop }
                neighbors { sender { address = %s, asn = %d }, receiver { address = %s, asn = %d } }
                """,
                        SignedRoutes.SERVER_ASN,
                        port,
                        SENDER,
                        SignedRoutes.SENDER_ASN,
                        RECEIVER,
                        RECEIVER_ASN));
        Process server = new ProcessBuilder(launcher.toString(), "run", "-c", configuration.toString())
                .redirectErrorStream(true)
                .start();
        try {
            BufferedReader log = server.inputReader(UTF_8);
            if (log.lines().noneMatch(line -> line.contains("is running"))) {
                throw new IOException("the server did not start; try: pathseal run -c " + configuration);
            }
            return exchangeRoutes(port);
        } finally {
            server.destroy();
            server.onExit().join();
        }
    }

    private double exchangeRoutes(int port) throws IOException {
        try (Socket sender = connect(SENDER, SignedRoutes.SENDER_ASN, port);
                Socket receiver = connect(RECEIVER, RECEIVER_ASN, port)) {
            DataInputStream in = new DataInputStream(new BufferedInputStream(receiver.getInputStream(), 1 << 16));
            nextUpdate(in);
            nextUpdate(new DataInputStream(sender.getInputStream()));
            long start = System.nanoTime();
            CompletableFuture.runAsync(() -> {
                try {
                    sender.getOutputStream().write(updates);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            // Decoding waits until the clock has stopped, since it would take the server's cores.
            List<byte[]> messages = new ArrayList<>();
            for (int count = 0; count < ROUTES; ) {
                byte[] message = nextUpdate(in);
                messages.add(message);
                count += prefixesIn(message);
            }
            long nanos = System.nanoTime() - start;
            checkComplete(messages);
            return ROUTES * SignedRoutes.HOPS * 1e9 / (double) nanos;
        } catch (ProtocolException e) {
            throw new IOException("the server sent a malformed UPDATE", e);
        }
    }

    /** Every route is a /24, which takes four octets after the attributes. */
    private static int prefixesIn(byte[] update) {
        int attributesAt = Messages.HEADER + 2 + Bytes.u16(update, Messages.HEADER);
        return (update.length - attributesAt - 2 - Bytes.u16(update, attributesAt)) / 4;
    }

    private static void checkComplete(List<byte[]> messages) throws ProtocolException, IOException {
        Set<Prefix> received = new HashSet<>();
        UpdateDecoder decoder = new UpdateDecoder();
        for (byte[] message : messages) {
            decoder.decode(message, 0, Dialect.PLAIN, Relation.ROUTE_SERVER).announced().stream()
                    .flatMap(reach -> reach.nlri().stream())
                    .forEach(nlri -> received.add(nlri.prefix()));
        }
        if (received.size() != ROUTES) {
            throw new IOException("the server sent " + received.size() + " of " + ROUTES + " routes");
        }
    }

    private static Socket connect(IpAddress address, int asn, int port) throws IOException {
        Socket socket = new Socket(InetAddress.getLoopbackAddress(), port, address.toInet(), 0);
        socket.setSoTimeout(PATIENCE_MILLIS);
        List<Capability> capabilities = List.of(
                Capability.multiprotocol(Family.IPV4),
                new Capability(Capability.FOUR_OCTET_AS, Bytes.ofInt(asn)),
                Capability.bgpsec(Family.IPV4, true));
        socket.getOutputStream()
                .write(new ByteSink()
                        .bytes(new Open(asn, 0, address.v4Bits(), capabilities).encode())
                        .bytes(Messages.keepalive())
                        .toBytes());
        return socket;
    }

    private static byte[] nextUpdate(DataInputStream in) throws IOException {
        while (true) {
            byte[] header = new byte[Messages.HEADER];
            in.readFully(header);
            byte[] message = Arrays.copyOf(header, Messages.length(header, 0));
            in.readFully(message, Messages.HEADER, message.length - Messages.HEADER);
            if (Messages.type(message, 0) == Messages.UPDATE) {
                return message;
            }
        }
    }
}
