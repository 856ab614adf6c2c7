package org.pathseal.cli.demo;

import java.io.IOException;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.daemon.Daemon;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;

/** The demo's routers. Each is a whole daemon, started from a configuration file in a temporary directory. */
final class DemoExchange implements AutoCloseable {
    private static final int ROUTES = 5;
    private static final int ACCEPTED_ROUTES = 2;
    private static final Duration PATIENCE = Duration.ofSeconds(60);
    private static final String ROUTE_SERVER = """
            listen = ["127.0.0.1:0"]
            bgpsec.key = route-server.pem
            defaults {
              relation = rs-client
              passive = true
              import { rov = drop, aspa = drop, bgpsec = drop }
            }
            neighbors {
              alpha { address = 127.0.0.11, asn = 64501 }
              bravo { address = 127.0.0.12, asn = 64502 }
              charlie { address = 127.0.0.13, asn = 64503 }
              delta { address = 127.0.0.14, asn = 64504 }
            }
            """;

    private final Path directory;
    private final Deque<Daemon> routers = new ArrayDeque<>();
    private final RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", 0), RtrCache.Settings.DEFAULT);
    private boolean closed;

    DemoExchange() {
        try {
            directory = Files.createTempDirectory("pathseal-demo");
        } catch (IOException e) {
            throw new BadInputException("cannot make a temporary directory: " + Text.cause(e));
        }
    }

    Path socket() {
        return directory.resolve("route-server.sock");
    }

    /** Returns when every route has arrived. */
    void start() {
        requireLoopback();
        try {
            cache.publish(rpki());
            int port = port(router("route-server", 64500, 1, ROUTE_SERVER));
            String member =
                    "neighbors.ix { address = 127.0.0.1, port = " + port + ", asn = 64500, relation = route-server }\n";
            router("alpha", 64501, 11, member + "listen = []\noriginate = [192.0.2.0/24]");
            router("bravo", 64502, 12, member + "listen = []\noriginate = [198.51.100.0/24]\nbgpsec.key = bravo.pem");
            router(
                    "charlie",
                    64503,
                    13,
                    member
                            + "listen = []\noriginate = [192.0.2.0/24, { prefix = 203.0.113.0/24, as-path = \"64511 64510\" }]");
            int deltaPort = port(router("delta", 64504, 14, member + """
                    listen = ["127.0.0.14:0"]
                    bgpsec.key = delta.pem
                    neighbors.forger { address = 127.0.0.15, asn = 64502, relation = customer, passive = true }
                    """));
            router("forger", 64502, 15, """
                    listen = []
                    originate = [198.51.100.128/25]
                    bgpsec.key = forger.pem
                    neighbors.delta { address = 127.0.0.14, asn = 64504, relation = provider, port =\s""" + deltaPort + " }");
        } catch (IOException e) {
            throw BadInputException.of(directory, e);
        }
        awaitRoutes();
    }

    /** Without this, the routers would try to connect until our patience ends. */
    private static void requireLoopback() {
        try (ServerSocket server = new ServerSocket();
                Socket client = new Socket()) {
            server.bind(Endpoint.parse("127.0.0.1", 0).toSocketAddress());
            client.connect(server.getLocalSocketAddress(), (int) PATIENCE.toMillis());
        } catch (IOException e) {
            throw new BadInputException("the demo cannot reach 127.0.0.1: " + Text.cause(e)
                    + "; bring the loopback interface up with: ip link set lo up");
        }
    }

    private RpkiData rpki() throws IOException {
        List<Vrp> vrps = List.of(
                new Vrp(Prefix.parse("192.0.2.0/24"), 24, 64501),
                new Vrp(Prefix.parse("198.51.100.0/24"), 25, 64502),
                new Vrp(Prefix.parse("203.0.113.0/24"), 24, 64510));
        List<Aspa> aspas =
                List.of(new Aspa(64502, List.of(64504)), new Aspa(64510, List.of(64511)), new Aspa(64511, List.of(0)));
        key("forger"); // the one key that the RPKI does not hold
        List<RouterKey> keys = List.of(
                key("route-server").publicKey(64500),
                key("bravo").publicKey(64502),
                key("delta").publicKey(64504));
        return new RpkiData(VrpTable.of(vrps), AspaTable.of(aspas), KeyTable.of(keys));
    }

    private SigningKey key(String name) throws IOException {
        SigningKey key = SigningKey.generate();
        KeyFiles.write(directory.resolve(name + ".pem"), key);
        return key;
    }

    private synchronized Daemon router(String name, int asn, int host, String rest) throws IOException {
        Path file = Files.writeString(
                directory.resolve(name + ".conf"),
                String.format(Locale.ROOT, """
                router { asn = %d, id = 127.0.0.%d }
                control.socket = %s.sock
                log.level = error
                rpki.caches = [{ host = 127.0.0.1, port = %d }]
                defaults.local-address = 127.0.0.%2$d
                %s
                """, asn, host, name, cache.address().port(), rest));
        Daemon router = Daemon.start(file, Clock.systemUTC(), cause -> Faults.report("running the demo", cause));
        routers.add(router);
        return router;
    }

    private static int port(Daemon router) {
        return router.speaker().sessions().listening().get(0).port();
    }

    private void awaitRoutes() {
        Daemon server = routers.getFirst();
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (true) {
            Collection<Census.Counts> members =
                    server.speaker().inspector().census().neighbors().values();
            int received = members.stream().mapToInt(Census.Counts::received).sum();
            int sent = members.stream().mapToInt(Census.Counts::sent).sum();
            if (received == ROUTES
                    && sent
                            == ACCEPTED_ROUTES
                                    * (server.speaker().sessions().statuses().size() - 1)) {
                return;
            }
            if (System.nanoTime() - deadline > 0) {
                String causes = routers.stream()
                        .flatMap(router -> router.speaker().sessions().statuses().stream())
                        .map(NeighborStatus::lastError)
                        .filter(error -> !error.isEmpty())
                        .distinct()
                        .collect(Collectors.joining("; "));
                throw new BadInputException(
                        "the demo did not come up; it needs the loopback addresses 127.0.0.11 to 127.0.0.15. "
                                + causes);
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
    }

    @Override
    public synchronized void close() {
        if (closed) {
            return;
        }
        closed = true;
        routers.descendingIterator().forEachRemaining(Daemon::close);
        cache.close();
        try (Stream<Path> files = Files.list(directory)) {
            for (Path file : files.toList()) {
                Files.delete(file);
            }
            Files.delete(directory);
        } catch (IOException e) {
            throw BadInputException.of(directory, e);
        }
    }
}
