package org.pathseal.labs;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.labs.HeavySender.COMMUNITIES;
import static org.pathseal.labs.HeavySender.FIRST_ASN;
import static org.pathseal.labs.HeavySender.communities;
import static org.pathseal.labs.HeavySender.nlri;

import com.sun.net.httpserver.HttpsServer;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.Writer;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.rpki.lab.HeavyTree;
import org.pathseal.telemetry.mrt.MrtReader;
import org.pathseal.testing.Wire;

/**
 * Input that is far larger once it is decoded, kept or written out, against one daemon with a heap of 256 MiB. After each test
 * the ordinary members must still have their sessions and routes.
 */
class ExpansionIT {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private static final String SMALL_HEAP = "-Xmx256m";

    private static final String TOO_LARGE = "too large for a heap of";
    private static final int SENDERS = 12;
    /** As many of the largest paths as one neighbour may have for a prefix. */
    private static final int LARGE_PATHS = 16;

    /** The members' IRR lists allow this origin alone. The senders' other routes are kept as rejected. */
    private static final int ALLOWED = 65_000;

    private static final int REJECTED = 65_001;

    @TempDir
    static Path directory;

    private static LiveExchange exchange;
    private static Process daemon;
    private static ControlClient control;

    private final List<Closeable> opened = new ArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();

    @BeforeAll
    static void start() throws IOException {
        exchange = new LiveExchange(directory);
        control = new ControlClient(directory.resolve("s"));
        daemon = exchange.start("PATHSEAL_JAVA_OPTS='" + SMALL_HEAP + "'");
        exchange.churn(2000);
    }

    @AfterAll
    static void stop() {
        exchange.close();
    }

    @AfterEach
    void theOthersAreUnharmed() throws IOException {
        for (Closeable one : opened) {
            one.close();
        }
        threads.shutdown();
        assertThat(exchange.log()).doesNotContain("OutOfMemory");
        exchange.configure("");
        exchange.ask("reload");
        exchange.churn(200);
        exchange.awaitTables();
    }

    @Test
    void copiesOfSharedAttributesAreReadInSmallPages() throws IOException {
        configure("neighbors.s1.add-path = both");
        HeavySender sender = connect(0);
        connect(1);

        for (int pathId = 1; pathId <= 4; pathId++) {
            sender.update(sender.attributes(ALLOWED, communities(pathId)), nlri(0, 600, pathId));
        }
        awaitReceived(0, 2400);
        for (int i = 0; i < 4; i++) {
            stalled(ControlClient.request("show routes").put("to", "s1").put("from", "s0"));
        }
        List<CompletableFuture<String>> answers = IntStream.range(0, 4)
                .mapToObj(i -> inBackground(() -> get("/birdwatcher/routes/export/s1?page_size=5")))
                .toList();
        answers.forEach(answer -> assertThat(answer.join()).endsWith("\"next_page\":2}\n"));
    }

    @Test
    void aPrefixWithManyLargePathsIsExplainedListedAndDumped() throws IOException {
        configure("mrt { directory = mrt, updates = false }");
        int last = SENDERS - 1;
        for (int number = 0; number < last; number++) {
            HeavySender heavy = connect(number);
            for (int pathId = 1; pathId <= LARGE_PATHS; pathId++) {
                heavy.update(heavy.attributes(REJECTED, communities(pathId)), nlri(0, 1, pathId));
            }
            awaitReceived(number, LARGE_PATHS);
        }
        HeavySender plain = connect(last);
        plain.update(plain.attributes(REJECTED, ""), nlri(0, 1, 1));
        awaitReceived(last, 1);

        Json explanation = control.one(ControlClient.request("explain").put("prefix", "4.0.0.0/24"));
        List<Json> paths = explanation.get("paths").items();
        assertThat(paths.size() + explanation.get("paths_left_out").number()).isEqualTo(last * LARGE_PATHS + 1);
        assertThat(paths.get(paths.size() - 1).get("neighbor").text()).isEqualTo("s" + last);
        assertThat(exchange.installed
                        .run("./pathseal explain 4.0.0.0/24 -s s | tail -1")
                        .out())
                .startsWith("Left out for want of memory: ");
        assertThat(paths.get(0).get("communities").items()).hasSize(COMMUNITIES);

        Path dump = directory.resolve(exchange.ask("dump").get("file").text());
        AtomicInteger dumped = new AtomicInteger();
        try (MrtReader reader = new MrtReader(dump)) {
            assertThat(reader.forEach(event -> dumped.addAndGet(event.peer().asn() == FIRST_ASN + last - 1 ? 1 : 0)))
                    .isEmpty();
        }
        assertThat(dumped).hasValue(LARGE_PATHS);
    }

    @Test
    void theNotesOnLongPathsAreAbridged() throws IOException {
        configure("");
        HeavySender sender = connect(0);
        ByteSink path = new ByteSink().u8(2).u8(1).i32(FIRST_ASN);
        for (int hop = 0; hop < 63 * 255; hop++) {
            (hop % 255 == 0 ? path.u8(2).u8(255) : path).i32(1_000_000_000 + hop);
        }
        byte[] attributes = Wire.bytes(
                Wire.ORIGIN_IGP + Wire.attribute(0x40, 2, Wire.hex(path.toBytes())) + Wire.nextHop(sender.address));
        for (int pathId = 1; pathId <= LARGE_PATHS; pathId++) {
            sender.update(attributes, nlri(0, 1, pathId));
        }
        awaitReceived(0, LARGE_PATHS);

        List<CompletableFuture<String>> pages = IntStream.range(0, 2)
                .mapToObj(i -> inBackground(() -> get("/route?prefix=4.0.0.0/24")))
                .toList();
        Json explanation = control.one(ControlClient.request("explain").put("prefix", "4.0.0.0/24"));
        assertThat(explanation.get("paths").items().get(0).get("notes").toString())
                .contains(63 * 255 - 255 + " hops are left out here", "to AS" + FIRST_ASN);
        pages.forEach(page -> assertThat(page.join()).contains("The largest paths are left out."));
    }

    @Test
    void aWatchThatIsNotReadKeepsFewOldAttributes() throws IOException {
        configure("");
        BufferedReader watch = stalled(ControlClient.request("watch").put("neighbor", "s0"));
        HeavySender sender = connect(0);
        byte[] attributes = sender.attributes(REJECTED, communities(0));
        for (int i = 0; i < 6000; i++) {
            ByteBuffer.wrap(attributes).putShort(attributes.length - 2, (short) i);
            sender.update(attributes, nlri(0, 1, 1));
            sender.withdraw(nlri(0, 1, 1));
        }
        sender.update(attributes, nlri(0, 2, 1));
        awaitReceived(0, 2);
        assertThat(watch.lines().anyMatch(line -> line.contains("\"missed\""))).isTrue();
    }

    @Test
    void stationsThatDoNotReadAreSentSmallSlices() throws IOException {
        configure("");
        HeavySender sender = connect(0);
        List<byte[]> kinds =
                List.of(sender.attributes(REJECTED, communities(1)), sender.attributes(REJECTED, communities(2)));
        for (int i = 0; i < 2048; i++) {
            sender.update(kinds.get(i % 2), nlri(i, 1, 1));
        }
        awaitReceived(0, 2048);
        for (Socket station : stations()) {
            station.getInputStream().skipNBytes(1 << 20);
        }
    }

    @Test
    void stationsThatDoNotReadTheirWithdrawalsStartAnew() throws IOException {
        configure("");
        int routes = 400_000;
        HeavySender sender = connect(0);
        byte[] attributes = sender.attributes(REJECTED, "");
        for (int first = 0; first < routes; first += 8000) {
            sender.update(attributes, nlri(first, 8000, 1));
        }
        awaitReceived(0, routes);
        for (Socket station : stations()) {
            station.getInputStream().skipNBytes(8L * routes);
        }
        for (int first = 0; first < routes; first += 8000) {
            sender.withdraw(nlri(first, 8000, 1));
        }
        awaitReceived(0, 0);
        assertThat(exchange.log()).contains("it fell too far behind");
    }

    @Test
    void diagnosticReportsAreFewerInASmallHeap() throws IOException {
        configure(forSenders("diagnostics = true"));
        int reports = 400 * 255;
        for (int number = 0; number < SENDERS; number++) {
            HeavySender sender = connect(number);
            for (int first = 0; first < reports; first += 255) {
                ByteSink states = new ByteSink().bytes(Wire.bytes("0017 0404 01010000 000101 ff"));
                IntStream.range(first, first + 255).forEach(i -> states.i32(24 << 24 | (4 << 16) + i));
                sender.send(250, states);
            }
            sender.send(250, new ByteSink().bytes(Wire.bytes("0006 0002 0017")));
        }
        Json last = ControlClient.request("show diagnostics").put("name", "s" + (SENDERS - 1));
        await().until(() -> !control.one(last).get("notes").items().isEmpty());
        stalled(ControlClient.request("show diagnostics"));
        Json kept = control.one(last);
        assertThat(kept.get("routes").items().size() + kept.get("forgotten").number())
                .isEqualTo(reports);
    }

    @Test
    void signalsForWithdrawnRoutesAreFewerInASmallHeap() throws IOException {
        exchange.write("none.json", "{\"roas\": [{\"asn\": 0, \"prefix\": \"4.0.0.0/6\", \"maxLength\": 6}]}");
        configure(forSenders("ov-signal = true") + "rpki.files = none.json");
        for (int number = 0; number < 6; number++) {
            HeavySender sender = connect(number);
            int[] path = IntStream.range(0, 64).map(i -> sender.asn + 100 * i).toArray();
            byte[] attributes = Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(path) + Wire.nextHop(sender.address));
            for (int first = 0; first < 100_000; first += 5000) {
                sender.update(attributes, nlri(first, 5000, 1));
                sender.withdraw(nlri(first, 5000, 1));
            }
            sender.update(attributes, nlri(0, 1, 1));
            awaitReceived(number, 1);
        }
        assertThat(exchange.log()).contains("will be told of no more");
    }

    @Test
    void certificatesAreCountedAtTheirDecodedSize() throws IOException {
        configure(forSenders("sobgp = true"));
        for (int number = 0; number < 5; number++) {
            HeavySender sender = connect(number);
            sender.send(251, new ByteSink().bytes(Wire.bytes("0001 0004 00000000")));
            for (int serial = 0; serial < 1000; serial++) {
                ByteSink tlvs = new ByteSink()
                        .u16(1)
                        .u16(4)
                        .i32(sender.asn)
                        .u16(2)
                        .u16(4)
                        .i32(serial);
                tlvs.u16(4).u16(4 + 4 * 980).i32(0x10001);
                IntStream.range(0, 980).forEach(i -> tlvs.i32(1_000_000_000 + i));
                tlvs.bytes(Wire.bytes("ffff 000d 0001 0001 00000001 00000001 00"));
                sender.send(
                        251,
                        new ByteSink()
                                .u16(32_896 + 1)
                                .u16(4 + tlvs.size())
                                .u16(0xa203)
                                .u16(tlvs.size())
                                .bytes(tlvs.toBytes()));
            }
        }
        await().until(() -> {
            Json counts = exchange.ask("sobgp list").get("received");
            return counts.fields().values().stream().mapToLong(Json::number).sum() == 5000;
        });
        assertThat(exchange.ask("sobgp list").get("certificates").items()).isNotEmpty();
    }

    @Test
    void aWildcardWithManyOriginsFillsOnlyItsPartOfTheCache() throws IOException {
        DatagramSocket resolver = keep(new DatagramSocket(0, LOOPBACK));
        inBackground(() -> HeavySources.answerAll(resolver));
        configure("dns.resolvers = [\"127.0.0.1:" + resolver.getLocalPort() + "\"]");
        HeavySender sender = connect(0);
        for (int first = 0; first < 200_000; first += 5000) {
            sender.update(sender.attributes(REJECTED, ""), nlri(first, 5000, 1));
        }
        await().until(() -> control.one(ControlClient.request("explain").put("prefix", "4.18.0.0/24"))
                .toString()
                .contains("no room for so many origins"));
    }

    @Test
    void anIrrListAtItsLimitIsLoadedAndSaved() throws IOException {
        try (Writer out = Files.newBufferedWriter(directory.resolve("big.json"))) {
            out.write("{\"NN\": [{\"prefix\": \"4.0.0.0/8\"}");
            for (int i = 0; i < 1_250_000; i++) {
                out.write(",{\"prefix\":\"2001:1db8:1000:1000:1000:" + Integer.toHexString(0x1000 + i / 4096) + ":"
                        + Integer.toHexString(0x1000 + i % 4096) + ":0/112\",\"less-equal\":128}");
            }
            out.write("]}");
        }
        configure("neighbors.s0.irr.prefix-files = big.json");
        await().failFast(() -> !daemon.isAlive()).until(() -> {
            try (DirectoryStream<Path> copies =
                    Files.newDirectoryStream(directory.resolve("state/irr"), "*.prefixes")) {
                return copies.iterator().hasNext();
            }
        });
    }

    @Test
    void objectsThatDecodeToFarMoreCostOnlyTheirCa() throws IOException {
        configure("rpki { repository = objects, trust-anchors = \"" + HeavySources.objects(directory.resolve("objects"))
                + "\" }");
        await().until(() -> problems().contains("ranges/"));
        assertThat(problems().lines().filter(line -> line.contains(TOO_LARGE)))
                .anyMatch(line -> line.contains("values/"))
                .anyMatch(line -> line.contains("pieces/"))
                .anyMatch(line -> line.contains("bulk/"));
        assertThat(problems()).contains("allowance of memory").doesNotContain("good/");
        await().until(() -> exchange.ask("show rpki").get("vrps").number() == LiveExchange.PREFIXES + 1);
    }

    @Test
    void largeElementsFromManyRepositoriesAreReadInTurn() throws Exception {
        HttpsServer server = HeavySources.webServer(exchange, threads);
        keep(() -> server.stop(0));
        HeavyTree tree = new HeavyTree(
                directory.resolve("www"), "127.0.0.1:" + server.getAddress().getPort());
        IntStream.range(0, 16).forEach(i -> tree.anchor.child("ca" + i));
        configure("rpki { trust-anchors = \"" + tree.finish()
                + "\", fetch { allow-private = true, ca = ca.pem, rsync = /bin/false } }");
        await().until(() -> IntStream.range(0, 16).allMatch(i -> problems().contains("ca" + i + ".xml")));
        assertThat(problems()).contains("bad XML");
    }

    @Test
    void theEntriesOfAnMrtRecordAreDecodedOneAtATime() throws IOException {
        HeavySources.signedRecord(directory.resolve("signed.mrt"));
        exchange.write("empty.json", "{\"roas\": []}");
        Installation.Result audit = exchange.installed.run(HeavySources.tool("java") + " " + SMALL_HEAP
                + " -cp 'opt/lib/*' org.pathseal.cli.Main rpki audit --mrt signed.mrt --rpki empty.json");
        assertThat(audit.code()).as(audit.err()).isZero();
    }

    /** Adds the senders as neighbours, and reloads. */
    private static void configure(String more) throws IOException {
        exchange.configure(IntStream.range(0, SENDERS)
                        .mapToObj(n -> "neighbors.s%d { address = 127.0.1.%d, asn = %d, add-path = receive }\n"
                                .formatted(n, n + 1, FIRST_ASN + n))
                        .collect(Collectors.joining())
                + more);
        exchange.ask("reload");
    }

    private static String forSenders(String setting) {
        return IntStream.range(0, SENDERS)
                .mapToObj(n -> "neighbors.s" + n + "." + setting + "\n")
                .collect(Collectors.joining());
    }

    private static Json neighbor(int number) {
        return control.one(ControlClient.request("show neighbors").put("name", "s" + number));
    }

    private static void awaitReceived(int number, int routes) {
        await().until(() -> neighbor(number).get("received").number() == routes);
    }

    private static String problems() {
        return control.list(ControlClient.request("rpki problems")).stream()
                .map(Json::toString)
                .collect(Collectors.joining("\n"));
    }

    private <T extends Closeable> T keep(T one) {
        opened.add(one);
        return one;
    }

    private <T> CompletableFuture<T> inBackground(Callable<T> task) {
        return new CompletableFuture<T>()
                .completeAsync(
                        () -> {
                            try {
                                return task.call();
                            } catch (Exception e) {
                                throw new IllegalStateException(e);
                            }
                        },
                        threads);
    }

    private static String get(String path) throws IOException {
        try (Socket client = new Socket(LOOPBACK, exchange.httpPort)) {
            client.getOutputStream().write(("GET " + path + " HTTP/1.0\r\n\r\n").getBytes(US_ASCII));
            return new String(client.getInputStream().readAllBytes(), US_ASCII);
        }
    }

    /** A client that reads up to the first item of its answer, and then stops. */
    private BufferedReader stalled(Json request) throws IOException {
        SocketChannel client = keep(SocketChannel.open(UnixDomainSocketAddress.of(directory.resolve("s"))));
        client.write(US_ASCII.encode(request + "\n"));
        BufferedReader in = new BufferedReader(Channels.newReader(client, US_ASCII));
        assertThat(in.lines()
                        .filter(line -> !line.isEmpty())
                        .findFirst()
                        .orElse("")
                        .startsWith("{\"item\""))
                .isTrue();
        return in;
    }

    /** As many BMP stations as there may be. They read only what the test reads. */
    private List<Socket> stations() throws IOException {
        List<ServerSocket> servers = new ArrayList<>();
        for (int i = 0; i < 8; i++) {
            ServerSocket server = keep(new ServerSocket());
            server.setReceiveBufferSize(1 << 16);
            server.setSoTimeout(90_000);
            server.bind(new InetSocketAddress(LOOPBACK, 0));
            servers.add(server);
        }
        configure(servers.stream()
                .map(server -> "{ host = 127.0.0.1, routes = pre-policy, port = " + server.getLocalPort() + " }")
                .collect(Collectors.joining(",", "bmp.stations = [", "]")));
        List<Socket> stations = new ArrayList<>();
        for (ServerSocket server : servers) {
            Socket station = keep(server.accept());
            station.setSoTimeout(90_000);
            stations.add(station);
        }
        return stations;
    }

    private HeavySender connect(int number) throws IOException {
        HeavySender sender = keep(new HeavySender(exchange, number));
        await().until(() -> neighbor(number).get("state").text().equals("established"));
        return sender;
    }
}
