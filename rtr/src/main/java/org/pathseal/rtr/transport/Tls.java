package org.pathseal.rtr.transport;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import io.netty.handler.ssl.SslHandler;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.Certificate;
import java.security.cert.CertificateParsingException;
import java.security.cert.X509Certificate;
import java.util.Collection;
import java.util.List;
import java.util.concurrent.Executor;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLPeerUnverifiedException;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.Text;
import org.pathseal.rtr.protocol.Connector;

/**
 * TLS (RFC 8210 section 9.2).
 *
 * @param serverName what the cache's certificate must name
 * @param authorities those who may have signed it; none stands for the JVM's
 * @param chain our own certificate first, or nothing
 */
public record Tls(
        String serverName,
        List<X509Certificate> authorities,
        List<X509Certificate> chain,
        @Nullable PrivateKey key) implements Protection {
    private static final Integer DNS_NAME = 2;

    @Override
    public String name() {
        return "tls";
    }

    @Override
    public Connector connector(String host, int port, EventLoop loop, Executor blocking) {
        return new TcpConnector(host, port, "", socket -> secure(socket, port), loop, blocking);
    }

    private void secure(Channel socket, int port) {
        SSLEngine engine = context().createSSLEngine(serverName, port);
        engine.setUseClientMode(true);
        SSLParameters parameters = engine.getSSLParameters();
        parameters.setEndpointIdentificationAlgorithm("HTTPS");
        engine.setSSLParameters(parameters);
        SslHandler handler = new SslHandler(engine);
        socket.pipeline().addLast(handler);
        handler.handshakeFuture().addListener(done -> {
            if (done.isSuccess() && matchedByCommonName(engine)) {
                socket.pipeline()
                        .fireExceptionCaught(new SSLPeerUnverifiedException(
                                "its certificate has no subjectAltName for " + serverName));
            }
        });
    }

    /** The JVM falls back on the common name where there is no DNS name, which the RFC forbids. */
    private boolean matchedByCommonName(SSLEngine engine) throws SSLPeerUnverifiedException {
        if (serverName.matches("[0-9.]+|.*:.*")) {
            return false;
        }
        try {
            Collection<List<?>> names =
                    ((X509Certificate) engine.getSession().getPeerCertificates()[0]).getSubjectAlternativeNames();
            return names == null || names.stream().noneMatch(name -> DNS_NAME.equals(name.get(0)));
        } catch (CertificateParsingException unreadable) {
            return true;
        }
    }

    private SSLContext context() {
        try {
            TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            KeyStore trusted = emptyStore();
            for (X509Certificate authority : authorities) {
                trusted.setCertificateEntry("authority" + trusted.size(), authority);
            }
            trust.init(authorities.isEmpty() ? null : trusted);
            SSLContext context = SSLContext.getInstance("TLS");
            context.init(ownIdentity(), trust.getTrustManagers(), null);
            return context;
        } catch (GeneralSecurityException | IOException e) {
            throw new IllegalStateException("cannot set up TLS: " + Text.cause(e), e);
        }
    }

    private KeyManager[] ownIdentity() throws GeneralSecurityException, IOException {
        char[] noPassword = {};
        KeyStore own = emptyStore();
        if (key != null) {
            own.setKeyEntry("router", key, noPassword, chain.toArray(Certificate[]::new));
        }
        KeyManagerFactory factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        factory.init(own, noPassword);
        return factory.getKeyManagers();
    }

    private static KeyStore emptyStore() throws GeneralSecurityException, IOException {
        KeyStore store = KeyStore.getInstance("JKS");
        store.load(null, null);
        return store;
    }

    @Override
    public String toString() {
        return name();
    }
}
