package org.pathseal.labs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.rtr.protocol.Timers;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/**
 * The real daemon on loopback, with members and a cache that a test plays, and a model of what each member must hold. Member N
 * has the address 127.0.0.(N+2) and a path longer than those before it, so the best route is the first member's.
 */
final class LiveExchange implements AutoCloseable {
    static final int MEMBERS = 8;
    static final int PREFIXES = 2000;

    private static final int ORIGIN = 65_000;

    final Path directory;
    final Installation installed;
    final int port = freePort();
    final int httpPort = freePort();
    final RawPeer[] members = new RawPeer[MEMBERS];

    private final Random random = new Random(179);

    private final int cachePort = freePort();

    /** By member and prefix, the number in its path that tells one announcement from the next; 0 for none. */
    private final int[][] versions = new int[MEMBERS][PREFIXES];

    private final BitSet invalid = new BitSet();
    private VrpTable background = VrpTable.EMPTY;
    private RtrCache cache;
    private Process daemon;

    LiveExchange(Path directory) throws IOException {
        this.directory = directory;
        this.installed = new Installation(directory);
        Awaitility.setDefaultTimeout(Duration.ofSeconds(90));
        Awaitility.setDefaultPollInterval(Duration.ofMillis(20));
        write("origins.json", "{\"NN\": [" + ORIGIN + "]}");
        configure("");
        startCache();
    }

    static int freePort() {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void write(String name, String text) throws IOException {
        AtomicFiles.replace(directory.resolve(name), out -> out.write(text.getBytes(UTF_8)));
    }

    void configure(String more) throws IOException {
        write(
                "p.conf",
                """
                router { asn = 64500, id = 127.0.0.1 }
                listen = ["127.0.0.1:%d"], http.listen = "127.0.0.1:%d", control.socket = s, state-dir = state
                rpki.caches = [{ host = 127.0.0.1, port = %d }]
                defaults { relation = rs-client, passive = true, import.rov = drop, graceful-restart.mode = full, irr.origin-files = [origins.json] }
                """.formatted(port, httpPort, cachePort)
                        + IntStream.range(0, MEMBERS)
                                .mapToObj(n -> "neighbors.m%d { address = 127.0.0.%d, asn = %d }\n"
                                        .formatted(n, n + 2, asn(n)))
                                .collect(Collectors.joining())
                        + more);
    }

    static int asn(int member) {
        return 64_502 + member;
    }

    static String prefix(int number) {
        return "11.%d.%d.0/24".formatted(number / 256, number % 256);
    }

    /** The words come before the command, in the same shell. */
    Process launch(String before) throws IOException {
        daemon = installed.start("daemon", "exec env " + before + " ./pathseal run -c p.conf");
        return daemon;
    }

    Process start(String before) throws IOException {
        launch(before);
        await().ignoreException(BadInputException.class)
                .until(() -> !daemon.isAlive() || ask("show status").isObject());
        assertThat(daemon.isAlive()).as(log()).isTrue();
        reconnect(IntStream.range(0, MEMBERS));
        return daemon;
    }

    void kill() {
        daemon.destroyForcibly().onExit().join();
    }

    String log() throws IOException {
        return Files.readString(directory.resolve("daemon.err"));
    }

    Json ask(String command) {
        return new ControlClient(directory.resolve("s")).one(ControlClient.request(command));
    }

    Socket dial(String from) throws IOException {
        return new Socket(InetAddress.getLoopbackAddress(), port, InetAddress.getByName(from), 0);
    }

    /** They all hang up, then all connect, and announce what they had. */
    void reconnect(IntStream which) {
        int[] numbers = which.toArray();
        IntStream.of(numbers).forEach(this::hangUp);
        for (int member : numbers) {
            connect(member, 0);
        }
    }

    void hangUp(int member) {
        try {
            if (members[member] != null) {
                members[member].close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The daemon refuses a connection that overtakes the end of the one before, so this tries until it has a KEEPALIVE. */
    void connect(int member, int holdSeconds) {
        await().ignoreException(UncheckedIOException.class).until(() -> {
            RawPeer peer = new RawPeer(
                    "127.0.0." + (member + 2),
                    asn(member),
                    port,
                    holdSeconds,
                    Wire.usualCapabilities(asn(member)),
                    Dialect.PLAIN);
            members[member] = peer;
            await().pollInterval(Duration.ofMillis(2))
                    .until(() -> peer.hasEnded() || !peer.received(4).isEmpty());
            return !peer.received(4).isEmpty();
        });
        IntStream.range(0, PREFIXES)
                .filter(number -> versions[member][number] != 0)
                .forEach(number -> members[member].send(update(member, number)));
        members[member].sendEndOfRib();
    }

    /** For a member whose session the daemon is expected to end. */
    void forgetRoutesOf(int member) {
        Arrays.fill(versions[member], 0);
    }

    private int[] pathBehind(int member, int number) {
        return IntStream.concat(
                        IntStream.generate(() -> versions[member][number]).limit(member + 1), IntStream.of(ORIGIN))
                .toArray();
    }

    private byte[] update(int member, int number) {
        String nlri = Wire.prefix(prefix(number));
        return versions[member][number] == 0
                ? Wire.update(nlri, "", "")
                : Wire.update("", members[member].attributes(pathBehind(member, number)), nlri);
    }

    /** Changes the model, and returns the UPDATE that says so. */
    byte[] change(int member) {
        int number = random.nextInt(PREFIXES);
        versions[member][number] = random.nextInt(3) == 0 ? 0 : 100_000 + random.nextInt(1_000_000);
        return update(member, number);
    }

    void churn(int updates) {
        for (int i = 0; i < updates; i++) {
            int member = random.nextInt(MEMBERS);
            members[member].send(change(member));
        }
    }

    void changeRoas() {
        random.ints(200, 0, PREFIXES).forEach(invalid::flip);
        publish();
    }

    private void publish() {
        cache.publish(new RpkiData(
                VrpTable.of(IntStream.range(0, PREFIXES)
                                .mapToObj(number ->
                                        new Vrp(Prefix.parse(prefix(number)), 24, invalid.get(number) ? 1 : ORIGIN))
                                .toList())
                        .union(background),
                AspaTable.EMPTY,
                KeyTable.EMPTY));
    }

    /** Adds VRPs that cover no route, a fifth of them for IPv6. */
    void addVrps(IntStream numbers) {
        addVrps(numbers.mapToObj(number -> number % 5 == 0
                        ? new Vrp(
                                new Prefix(Family.IPV6, 0x2aL << 56 | (long) number << 28, 0, 48),
                                48,
                                1 + number % 70_000)
                        : new Vrp(Prefix.of(IpAddress.v4((16 << 24) + (number << 11)), 22), 24, 1 + number % 70_000))
                .toList());
    }

    void addVrps(List<Vrp> vrps) {
        background = background.union(VrpTable.of(vrps));
        publish();
    }

    /** Waits until the daemon has all that the cache has. */
    void awaitVrps() {
        await().until(() -> ask("show rpki").get("vrps").number() == PREFIXES + background.size());
    }

    /** How much of the machine's memory the daemon holds. */
    long residentKib() throws IOException {
        return Files.readAllLines(Path.of("/proc/" + daemon.pid() + "/status")).stream()
                .filter(line -> line.startsWith("VmRSS:"))
                .mapToLong(line -> Long.parseLong(line.replaceAll("\\D", "")))
                .sum();
    }

    void startCache() {
        cache = new RtrCache(
                Endpoint.parse("127.0.0.1", cachePort),
                new RtrCache.Settings(List.of(), Timers.DEFAULT, Duration.ZERO));
        publish();
    }

    /** Ends the cache, and returns a socket in its place. */
    ServerSocket replaceCache() {
        cache.close();
        return await().ignoreExceptions()
                .until(() -> new ServerSocket(cachePort, 9, InetAddress.getLoopbackAddress()), socket -> true);
    }

    /** Every member that is connected must come to hold just what the model gives it. */
    void awaitTables() {
        for (int member = 0; member < MEMBERS; member++) {
            RawPeer peer = members[member];
            Map<String, String> owed = owed(member);
            if (peer != null) {
                await().untilAsserted(() -> assertThat(peer.routes().all().entrySet().stream()
                                .collect(Collectors.toMap(
                                        route -> route.getKey().prefix().toString(),
                                        route -> route.getValue().path().toString()))
                                .equals(owed))
                        .as("it holds %d routes, and is owed %d", peer.routes().size(), owed.size())
                        .isTrue());
                assertThat(peer.routes().faults()).isEmpty();
                assertThat(peer.hasEnded()).isFalse();
            }
        }
        assertThat(ask("show status").get("faults").number()).isZero();
    }

    private Map<String, String> owed(int receiver) {
        Map<String, String> owed = new HashMap<>();
        for (int number = 0; number < PREFIXES; number++) {
            for (int member = MEMBERS - 1; member >= 0; member--) {
                if (member != receiver && versions[member][number] != 0 && !invalid.get(number)) {
                    owed.put(prefix(number), asn(member) + " " + AsPath.sequence(pathBehind(member, number)));
                }
            }
        }
        return owed;
    }

    @Override
    public void close() {
        installed.close();
        IntStream.range(0, MEMBERS).forEach(this::hangUp);
        cache.close();
    }
}
