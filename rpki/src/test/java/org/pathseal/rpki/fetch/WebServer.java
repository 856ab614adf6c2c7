package org.pathseal.rpki.fetch;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.pathseal.bgp.values.Endpoint;

/** The JDK's HTTPS server on loopback, serving a directory. */
final class WebServer implements AutoCloseable {
    private static final char[] PASSWORD = "password".toCharArray();
    private static KeyStore keys;

    final List<String> requests = new CopyOnWriteArrayList<>();
    final Map<String, HttpHandler> special = new ConcurrentHashMap<>();

    private final HttpsServer server;

    WebServer(Path root) throws Exception {
        if (keys == null) {
            Path file = root.resolveSibling("server.p12");
            new ProcessBuilder(
                            Path.of(System.getProperty("java.home"), "bin/keytool")
                                    .toString(),
                            "-genkeypair",
                            "-keyalg",
                            "EC",
                            "-alias",
                            "server",
                            "-dname",
                            "CN=test",
                            "-ext",
                            "san=dns:rrdp.test,dns:localcert.ripe.net",
                            "-storepass",
                            "password",
                            "-keystore",
                            file.toString())
                    .start()
                    .waitFor();
            keys = KeyStore.getInstance(file.toFile(), PASSWORD);
        }
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(keys, PASSWORD);
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(managers.getKeyManagers(), null, null);
        server = HttpsServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.createContext("/", exchange -> {
            String path = exchange.getRequestURI().getPath().substring(1);
            requests.add(path);
            special.getOrDefault(path, plain -> send(plain, root.resolve(path))).handle(exchange);
        });
        server.start();
    }

    /** In chunks, and as gzip if there is such a file. */
    static void send(HttpExchange exchange, Path file) throws IOException {
        Path packed = file.resolveSibling(file.getFileName() + ".gz");
        if (Files.exists(packed)) {
            exchange.getResponseHeaders().add("Content-Encoding", "gzip");
        }
        Path chosen = Files.exists(packed) ? packed : file;
        exchange.sendResponseHeaders(Files.exists(chosen) ? 200 : 404, 0);
        try (OutputStream out = exchange.getResponseBody()) {
            if (Files.exists(chosen)) {
                Files.copy(chosen, out);
            }
        }
    }

    X509Certificate certificate() throws GeneralSecurityException {
        return (X509Certificate) keys.getCertificate("server");
    }

    Endpoint endpoint() {
        return Endpoint.of(server.getAddress());
    }

    @Override
    public void close() {
        server.stop(0);
    }
}
