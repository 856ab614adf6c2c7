package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.telemetry.mrt.MrtEvent;
import org.pathseal.telemetry.mrt.MrtReader;
import org.pathseal.testing.HeldRoutes;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class MonitoringTest {
    private static final String BASE = TestDaemon.members(2, 3) + "defaults.import.prefix-length.ipv4.max = 24\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    /** What a station holds, read by the layout of RFC 7854 section 4. */
    private static final class Station {
        final List<HeldRoutes> views = Stream.generate(() -> new HeldRoutes(Dialect.PLAIN, Relation.INTERNAL))
                .limit(2)
                .toList();
        final List<String> others = new ArrayList<>();
        final DataInputStream in;

        Station(Socket socket) throws IOException {
            socket.setSoTimeout(30_000);
            in = new DataInputStream(new BufferedInputStream(socket.getInputStream()));
        }

        /** Routes count only if they are from 127.0.0.2. */
        void readUntil(BooleanSupplier done) throws IOException {
            while (!done.getAsBoolean()) {
                assertThat(in.readByte()).isEqualTo((byte) 3);
                byte[] message = in.readNBytes(in.readInt() - 5);
                if (message[0] != 0) {
                    others.add(Wire.hex(message));
                } else if (message[26] == 2) {
                    views.get(message[2] >> 6 & 1).apply(message, 43);
                }
            }
        }
    }

    private static ServerSocket listen() throws IOException {
        ServerSocket server = new ServerSocket();
        server.setReceiveBufferSize(2048);
        server.setSoTimeout(30_000);
        server.bind(new InetSocketAddress("127.0.0.1", 0));
        return server;
    }

    private static String stationAt(ServerSocket server) {
        return "bmp.stations = [{ host = 127.0.0.1, port = " + server.getLocalPort() + " }]\n";
    }

    @Test
    void aStationGetsTheTableThenItsChangesAndAllAgainAfterReconnecting() throws IOException {
        try (ServerSocket server = listen()) {
            rs.start(BASE);
            RawPeer member = rs.connect(2);
            member.announce("11.0.0.0/24");
            member.announce("11.0.0.0/25");
            rs.awaitOutcome("11.0.0.0/25", "prefix-too-long");
            rs.reload(BASE + stationAt(server));
            server.accept().close();
            try (Socket socket = server.accept()) {
                Station station = new Station(socket);
                station.readUntil(() -> station.views.get(1).countAtEndOfRib(Family.IPV4) != null);
                assertThat(station.views)
                        .map(view -> view.countAtEndOfRib(Family.IPV4))
                        .containsExactly(2, 1);
                assertThat(station.others.get(0))
                        .startsWith("040001")
                        .endsWith("00020009" + Wire.hex("127.0.0.1".getBytes(UTF_8)));
                assertThat(station.others.get(1))
                        .startsWith("030000" + "00".repeat(20) + "7f000002" + "0000fbf6" + "7f000002")
                        .contains(
                                "00".repeat(12) + "7f000001" + "%04x".formatted(rs.port()),
                                Wire.hex(Wire.open(64502, 0, "127.0.0.2", Wire.usualCapabilities(64502))));

                rs.reload(BASE + stationAt(server) + "defaults.import.prefix-length.ipv4 { min = 25, max = 25 }");
                member.withdraw("11.0.0.0/24");
                station.readUntil(() ->
                        station.views.stream().allMatch(view -> view.size() == 1 && view.get("11.0.0.0/25") != null));
                member.send(Wire.message(3, "0604"));
                station.readUntil(() -> station.others.size() == 3);
                assertThat(station.others.get(2)).startsWith("02").endsWith("03" + Wire.hex(Wire.message(3, "0604")));
                rs.stop();
                station.readUntil(() -> station.others.size() == 4);
                assertThat(station.others.get(3)).isEqualTo("05000100020000");
                assertThat(station.views).allMatch(view -> view.faults().isEmpty());
            }
        }
    }

    @Test
    void aStationThatDoesNotReadHoldsUpNothingAndEndsWithTheRightTable() throws IOException {
        try (ServerSocket server = listen()) {
            rs.start(BASE + stationAt(server));
            try (Socket socket = server.accept()) {
                RawPeer member = rs.connect(2);
                RawPeer other = rs.connect(3);
                Random random = new Random(7854);
                String padding = Wire.attribute(0xc0, 99, "00".repeat(1500));
                for (int step = 1; step <= 8000; step++) {
                    String nlri = Wire.prefix("11." + random.nextInt(16) + "." + random.nextInt(256) + ".0/24");
                    member.send(
                            random.nextInt(4) == 0
                                    ? Wire.update(nlri, "", "")
                                    : Wire.update("", member.attributes(step) + padding, nlri));
                }
                member.announce("12.0.0.0/24");
                await().until(() -> rs.routes("12.0.0.0/24", "best").size() == 1
                        && other.routes().size()
                                == rs.neighborState(2).get("accepted").number());
                Map<Prefix, String> table = rs.ask("show routes").stream()
                        .collect(Collectors.toMap(
                                route -> Prefix.parse(route.get("prefix").text()),
                                route -> route.get("as_path_text").text()));
                Station station = new Station(socket);
                station.readUntil(() -> station.views.stream()
                        .allMatch(view -> view.size() == table.size()
                                && view.all().entrySet().stream()
                                        .allMatch(route -> route.getValue()
                                                .path()
                                                .toString()
                                                .equals(table.get(route.getKey().prefix())))));
                assertThat(station.views).allMatch(view -> view.faults().isEmpty());
            }
        }
    }

    private static List<String> routesIn(Path file) {
        List<String> routes = new ArrayList<>();
        try (MrtReader reader = new MrtReader(file)) {
            assertThat(reader.forEach(event -> {
                        if (event instanceof MrtEvent.Routes sent) {
                            sent.update()
                                    .announced()
                                    .forEach(reach -> reach.nlri()
                                            .forEach(nlri -> routes.add(nlri.prefix() + " " + nlri.pathId() + " "
                                                    + reach.attributes().nextHop())));
                        }
                    }))
                    .isEmpty();
            assertThat(reader.warning()).isEmpty();
        }
        return routes;
    }

    private static List<Path> files(Path directory, String start) throws IOException {
        try (Stream<Path> files = Files.list(directory)) {
            return files.filter(file -> file.getFileName().toString().matches(start + ".*\\.(mrt|gz)"))
                    .sorted()
                    .toList();
        }
    }

    @Test
    void mrtFilesHoldBothFamiliesAndPathIdentifiersAndRotateAndExpire() throws IOException {
        Path directory = Files.createDirectory(rs.configure("").resolveSibling("mrt"));
        List<Path> old = List.of(directory.resolve("updates.20200101.000000.mrt"), directory.resolve("notes.txt"));
        for (Path file : old) {
            Files.setLastModifiedTime(Files.createFile(file), FileTime.fromMillis(0));
        }
        rs.start(
                BASE
                        + "mrt { directory = mrt, rotate-interval = 1s, table-interval = 1s }, defaults { families = [ipv4, ipv6], add-path = receive }");
        await().until(() -> !Files.exists(old.get(0)));
        assertThat(old.get(1)).exists();
        RawPeer member = rs.connect(2, 64502, "4504 00010102", Dialect.PLAIN);
        member.send(Wire.update("", member.attributes(), "00000007" + Wire.prefix("11.0.0.0/25")));
        rs.awaitOutcome("11.0.0.0/25", "prefix-too-long");
        int tables = files(directory, "rib").size();
        await().until(() -> files(directory, "rib").size() > tables + 1);
        member.send(Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + Wire.asPath(64502)
                        + Wire.attribute(
                                0x80, 14, "000201 10" + Wire.address("2001:db8::2") + "00" + Wire.prefix("2a00::/32")),
                ""));
        rs.awaitOutcome("2a00::/32", "accepted");
        List<String> both = List.of("11.0.0.0/25 7 127.0.0.2", "2a00::/32 0 2001:db8::2");
        assertThat(routesIn(Path.of(rs.ask("dump").get(0).get("file").text()))).isEqualTo(both);
        rs.reload(
                BASE
                        + "mrt { directory = mrt, table-routes = accepted }, defaults { families = [ipv4, ipv6], add-path = receive }");
        assertThat(rs.ask("dump").get(0).get("routes").number()).isOne();
        rs.stop();
        assertThat(files(directory, "updates").stream()
                        .map(MonitoringTest::routesIn)
                        .filter(routes -> !routes.isEmpty()))
                .containsExactly(both.subList(0, 1), both.subList(1, 2));
    }

    @Test
    void aDirectoryThatIsGoneCostsRecordsAndNoRoute() throws IOException {
        rs.start(BASE + "mrt { directory = mrt, keep = 0 }");
        Files.delete(rs.daemon().settings().mrt().orElseThrow().directory());
        rs.connect(2).announce("11.0.0.0/24");
        rs.awaitOutcome("11.0.0.0/24", "accepted");
        await().untilAsserted(
                        () -> assertThat(rs.ask("show status").get(0).get("mrt").toString())
                                .contains("\"lost_records\":2", "no such file"));
        assertThatThrownBy(() -> rs.ask("dump")).hasMessageEndingWith("no such file or directory");
    }

    @Test
    void watchStreamsSessionsAndVerdictsButNotGoodNewRoutes() {
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS1,12.0.0.0/8,8\n");
        rs.start(BASE + "rpki.files = [roas.csv], defaults.import.rov = drop");
        List<String> events = new CopyOnWriteArrayList<>();
        ControlClient client = new ControlClient(rs.daemon().settings().controlSocket());
        CompletableFuture<Void> watching = CompletableFuture.runAsync(
                () -> client.stream(
                        ControlClient.request("watch").put("neighbor", "n2"),
                        event -> events.add(Stream.of("event", "state", "prefix", "rejected")
                                .map(field -> event.get(field).text())
                                .filter(text -> !text.isEmpty())
                                .collect(Collectors.joining(" ")))),
                task -> new Thread(task).start());
        await().until(() -> events.size() == 1);
        rs.connect(3).announce("11.3.0.0/25");
        RawPeer member = rs.connect(2);
        member.announce("11.0.0.0/24");
        member.announce("11.0.0.0/25");
        await().until(() -> events.size() == 3);
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS1,11.0.0.0/24,24\nAS64502,11.0.0.0/25,25\n");
        await().until(() -> events.size() == 5);
        member.send(Wire.message(3, "0604"));
        await().until(() -> events.size() == 6);
        assertThat(events)
                .containsExactly(
                        "watching",
                        "session established",
                        "route 11.0.0.0/25 prefix-too-long",
                        "route 11.0.0.0/24 rov-invalid",
                        "route 11.0.0.0/25 prefix-too-long",
                        "session down");
        rs.stop();
        await().until(watching::isDone);
    }
}
