package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.Json;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/**
 * A daemon in AS 64500 on a free loopback port, with raw neighbours. Neighbour number N is named nN, has the address
 * 127.0.0.N, and unless a test says otherwise is AS 64500 + N. No test may end with a fault on either side.
 */
final class TestDaemon implements AfterEachCallback {
    static {
        Awaitility.setDefaultTimeout(Duration.ofSeconds(30));
        Awaitility.setDefaultPollInterval(Duration.ofMillis(10));
    }

    private final List<RawPeer> peers = new ArrayList<>();
    private final List<Throwable> deaths = new CopyOnWriteArrayList<>();
    private final long faultsBefore = Faults.count();
    private volatile Duration clockError = Duration.ZERO;
    private Path directory;
    private Daemon daemon;

    static String neighbor(int number, String more) {
        return "neighbors.n%s { address = 127.0.0.%s, asn = %s, %s }\n".formatted(number, number, 64500 + number, more);
    }

    static String members(int... numbers) {
        return IntStream.of(numbers)
                .mapToObj(number -> neighbor(number, "relation = rs-client"))
                .collect(Collectors.joining());
    }

    Path write(String name, String content) {
        try {
            directory = directory == null ? Files.createTempDirectory("pathseal") : directory;
            AtomicFiles.replace(directory.resolve(name), out -> out.write(content.getBytes(UTF_8)));
            return directory.resolve(name);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Path configure(String text) {
        return write("pathseal.conf", """
                router { asn = 64500, id = 127.0.0.1 }
                listen = ["127.0.0.1:0"]
                control.socket = control.sock
                log.level = error
                defaults.passive = true
                """ + text);
    }

    void start(String text) {
        InstantSource time = () -> Instant.now().plus(clockError);
        daemon = Daemon.start(configure(text), time.withZone(ZoneOffset.UTC), deaths::add);
    }

    void setClockOffBy(Duration error) {
        clockError = error;
    }

    void stop() {
        daemon.close();
        daemon = null;
    }

    Daemon daemon() {
        return daemon;
    }

    /** Sends an UPDATE with the peer's AS in front of the path, and communities of any kind apart by spaces. */
    static void announce(RawPeer peer, String prefix, String communities, int... behind) {
        StringBuilder standard = new StringBuilder();
        StringBuilder large = new StringBuilder();
        for (String community : communities.isEmpty() ? new String[0] : communities.split(" ")) {
            String[] parts = community.split(":");
            Stream.of(parts)
                    .forEach(part -> (parts.length == 2 ? standard : large)
                            .append((parts.length == 2 ? "%04x" : "%08x").formatted(Long.parseLong(part))));
        }
        peer.send(Wire.update(
                "",
                peer.attributes(behind)
                        + (standard.isEmpty() ? "" : Wire.attribute(0xc0, 8, standard.toString()))
                        + (large.isEmpty() ? "" : Wire.attribute(0xc0, 32, large.toString())),
                Wire.prefix(prefix)));
    }

    /** Waits until the best path of a prefix has this reason code, or is "accepted". */
    void awaitOutcome(String prefix, String outcome) {
        await().untilAsserted(() -> assertThat(routes(prefix, "rejected"))
                .as(prefix)
                .containsExactly(outcome.equals("accepted") ? "" : outcome));
    }

    int port() {
        return daemon.speaker().sessions().listening().get(0).port();
    }

    Json reload(String text) {
        configure(text);
        return ask("reload").get(0);
    }

    /** The fields are pairs of name and value. */
    List<Json> ask(String command, Object... fields) {
        Json request = ControlClient.request(command);
        for (int i = 0; i < fields.length; i += 2) {
            request.put((String) fields[i], fields[i + 1]);
        }
        return new ControlClient(directory.resolve("control.sock")).list(request);
    }

    /** One field of each path of a prefix, best first. */
    List<String> routes(String prefix, String field) {
        return ask("show routes", "prefix", prefix).stream()
                .map(route -> route.get(field).text())
                .toList();
    }

    Json neighborState(int number) {
        return ask("show neighbors", "name", "n" + number).get(0);
    }

    RawPeer connect(int number) {
        return connect(number, 64500 + number, "", Dialect.PLAIN);
    }

    /** Returns when the session is up and has its first dump. */
    RawPeer connect(int number, int asn, String moreCapabilities, Dialect dialect) {
        RawPeer peer = open(number, asn, 0, Wire.usualCapabilities(asn) + moreCapabilities, dialect);
        await().until(() -> peer.routes().countAtEndOfRib(Family.IPV4) != null);
        return peer;
    }

    RawPeer open(int number, int asn, int holdSeconds, String capabilities, Dialect dialect) {
        RawPeer peer = new RawPeer("127.0.0." + number, asn, port(), holdSeconds, capabilities, dialect);
        peers.add(peer);
        return peer;
    }

    @Override
    public void afterEach(ExtensionContext context) throws IOException {
        if (daemon != null) {
            stop();
        }
        for (RawPeer peer : peers) {
            peer.close();
            assertThat(peer.routes().faults()).isEmpty();
        }
        if (directory != null) {
            try (Stream<Path> files = Files.walk(directory)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
        assertThat(deaths).isEmpty();
        assertThat(Faults.count()).isEqualTo(faultsBefore);
    }
}
