package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.rov.Vrp;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/**
 * One member sends what is far larger stored, decoded or sent on than it is on the wire. The daemon has a small heap, and
 * the other members must keep their sessions and their routes.
 */
class FloodIT {
    private static final int FLOODER = 64_600;
    private static final String FLOODER_ADDRESS = "127.0.0.100";
    private static final int RECEIVERS = 60;
    /** So many of the receivers have an export policy of their own. */
    private static final int GROUPS = 12;

    private static final String MARK = "9.0.0.0/8";
    /** Extended messages, BGPsec to send, and ADD-PATH to send. */
    private static final String CAPABILITIES = "0600 0703 080001 4504 00010102";

    private static final Dialect EXTENDED = new Dialect(Family.ALL, true, Set.of(), Set.of(), false, 65_535);

    @TempDir
    Path directory;

    private final List<RawPeer> receivers = new ArrayList<>();
    private LiveExchange exchange;
    private Process daemon;
    private RawPeer flooder;

    @BeforeEach
    void start() throws IOException {
        exchange = new LiveExchange(directory);
        exchange.configure("neighbors.flooder { address = %s, asn = %d, add-path = receive }\n"
                        .formatted(FLOODER_ADDRESS, FLOODER)
                + """
                neighbors.receivers { address = 127.0.1.0/24, asn = any }
                neighbors.second { address = 127.0.0.101, asn = 64601, irr.origin-files = [] }
                neighbors.flooder.irr.origin-files = []
                policies.own = [{ match.from = [flooder, second], action = reject }]
                defaults.export.policy = own, neighbors.receivers.export.policy = []
                """
                + IntStream.rangeClosed(1, GROUPS)
                        .mapToObj(i ->
                                "neighbors.g%s { address = 127.0.1.%1$s, asn = %s, export { policy = [], strip-attributes = %s } }\n"
                                        .formatted(i, 999 + i, 100 + i))
                        .collect(Collectors.joining()));
        daemon = exchange.start("PATHSEAL_JAVA_OPTS=-Xmx256m");
        exchange.churn(2000);
        flooder = connect(FLOODER_ADDRESS, FLOODER, CAPABILITIES, EXTENDED);
    }

    @AfterEach
    void theOthersAreUndisturbed() throws IOException {
        try (LiveExchange closing = exchange) {
            assertThat(daemon.isAlive()).as(exchange.log()).isTrue();
            exchange.churn(2000);
            exchange.awaitTables();
            for (RawPeer receiver : receivers) {
                assertThat(receiver.hasEnded()).isFalse();
                receiver.close();
            }
        }
    }

    private RawPeer connect(String address, int asn, String capabilities, Dialect dialect) {
        RawPeer peer = new RawPeer(address, asn, exchange.port, 0, Wire.usualCapabilities(asn) + capabilities, dialect);
        await().until(() -> peer.routes().countAtEndOfRib(Family.IPV4) != null);
        return peer;
    }

    /** They take no more than their sockets hold, so all else that is made for them stays with the daemon. */
    private void connectSlowReceivers(int count) {
        for (int i = 0; i < count; i++) {
            receivers.add(connect("127.0.1." + (1 + i), 1000 + i, "", Dialect.PLAIN));
        }
        receivers.forEach(RawPeer::stopReading);
    }

    private static String nlri(int pathId, int number) {
        return "%08x18%06x".formatted(pathId, 0x200000 + number);
    }

    /** An unknown transitive attribute of this length, which differs with the number. */
    private static String padding(int octets, int number) {
        return Wire.attribute(0xc0, 99, "%08x".formatted(number) + "00".repeat(octets - 4));
    }

    private Json ask(String command, String field, String value) {
        return new ControlClient(directory.resolve("s"))
                .list(ControlClient.request(command).put(field, value))
                .get(0);
    }

    private void awaitEndOfFlood() {
        flooder.send(Wire.update("", flooder.attributes(), "00000001" + Wire.prefix(MARK)));
        await().until(() -> ask("explain", "prefix", MARK).get("paths").items().size() == 1);
    }

    @Test
    void pCountsThatStandForThousandsOfAses() {
        String path =
                "0182" + "ff00%08x".formatted(FLOODER).repeat(64) + "0583 01" + ("ab".repeat(20) + "0000").repeat(64);
        for (int i = 0; i < 5000; i++) {
            String reach = "000101 04" + Wire.address(FLOODER_ADDRESS) + "00" + nlri(1, i);
            flooder.send(Wire.update(
                    "",
                    Wire.ORIGIN_IGP
                            + Wire.attribute(0x80, 14, reach)
                            + Wire.attribute(
                                    0x80, 33, path.replaceFirst("(?<=^.{16})ff00.{8}", "ff00%08x".formatted(1 + i))),
                    ""));
        }
        awaitEndOfFlood();
        assertThat(ask("explain", "prefix", "32.19.135.0/24").toString())
                .contains("more than the limit of 255 prepends");
    }

    @Test
    void messagesFullOfPrefixesOfOneOctet() {
        byte[] update =
                Wire.update("", Wire.ORIGIN_IGP + Wire.asPath(7) + Wire.nextHop("127.0.0.99"), "00".repeat(65_000));
        List<RawPeer> senders = IntStream.range(0, 4)
                .mapToObj(i -> connect("127.0.1." + (1 + i), 1000 + i, "0600 0703 080001", EXTENDED))
                .toList();
        IntStream.range(0, 50).forEach(round -> senders.forEach(sender -> sender.send(update)));
        awaitEndOfFlood();
        receivers.addAll(senders);
    }

    @Test
    void attributesThatLeaveRoomForOnePrefixInEachMessage() {
        connectSlowReceivers(GROUPS);
        for (int message = 0; message < 5; message++) {
            String prefixes = IntStream.range(7000 * message, 7000 * (message + 1))
                    .mapToObj(i -> nlri(1, i))
                    .collect(Collectors.joining());
            flooder.send(Wire.update("", flooder.attributes() + padding(4036, 0), prefixes));
        }
        awaitEndOfFlood();
        assertThat(ask("explain", "prefix", "32.0.0.0/24").get("paths").items()).hasSize(1);
        assertThat(ask("show neighbors", "name", "g1").get("lagging").isTrue()).isTrue();
    }

    @Test
    void actionCommunitiesThatGiveEachReceiverItsOwnCopy() {
        connectSlowReceivers(RECEIVERS);
        String prepends = Wire.attribute(
                0xc0,
                8,
                IntStream.range(0, RECEIVERS)
                        .mapToObj(i -> "ffe7%04x".formatted(1000 + i))
                        .collect(Collectors.joining()));
        for (int i = 0; i < 5000; i++) {
            flooder.send(Wire.update("", flooder.attributes() + prepends + padding(3700, i), nlri(1, i)));
        }
        awaitEndOfFlood();
        assertThat(ask("show neighbors", "name", "g1").get("lagging").isTrue()).isTrue();
    }

    @Test
    void hundredsOfLongPathsForOnePrefixInSixteenFormsEach() {
        connectSlowReceivers(1);
        String forms = Wire.attribute(
                0xc0,
                8,
                IntStream.range(1, 16)
                        .mapToObj(form -> ((form & 3) == 0 ? "" : "%04x%04x".formatted(65_510 + (form & 3), form))
                                + ((form & 4) == 0 ? "" : "ff01%04x".formatted(form))
                                + ((form & 8) == 0 ? "" : "ff02%04x".formatted(form)))
                        .collect(Collectors.joining()));
        for (int id = 1; id <= 512; id++) {
            flooder.send(Wire.update("", flooder.attributes() + forms + padding(60_000, id), nlri(id, 0)));
        }
        awaitEndOfFlood();
        assertThat(ask("explain", "prefix", "32.0.0.0/24").toString())
                .contains("more than the limit of 1 MiB of attributes");
    }

    /** Sends this many routes, each with 60,000 octets of attributes of its own. */
    private static void sendBloated(RawPeer peer, String attributes, String nlri, int count) {
        ByteBuffer update = ByteBuffer.wrap(Wire.update("", attributes + padding(60_000, 0), nlri));
        for (int i = 0; i < count; i++) {
            update.putInt(update.capacity() - nlri.length() / 2 - 60_000, i)
                    .putInt(update.capacity() - 4, 0x18200000 + i);
            peer.send(update.array());
        }
    }

    private void awaitEviction(String name) {
        await().untilAsserted(() -> assertThat(
                        ask("show neighbors", "name", name).toString())
                .contains("its routes do not fit in memory; kept down", "out of resources (6/8)", "\"received\":0"));
    }

    @Test
    void routesThatGrowOnlyWhenTheirRoaChanges() throws IOException {
        exchange.addVrps(List.of(new Vrp(Prefix.parse("32.0.0.0/8"), 24, 1)));
        exchange.awaitVrps();
        // Once they are accepted, GRACEFUL_SHUTDOWN gives each a second copy, with local preference 0.
        sendBloated(flooder, flooder.attributes() + Wire.attribute(0xc0, 8, "ffff0000"), nlri(1, 0), 2300);
        awaitEndOfFlood();
        exchange.addVrps(List.of(new Vrp(Prefix.parse("32.0.0.0/8"), 24, FLOODER)));
        awaitEviction("flooder");
    }

    /** Announces or withdraws ordinary routes by their numbers, which must come in whole thousands. */
    private void sendOrdinary(boolean announce, int[] numbers) {
        String nlri = nlri(1, 0).repeat(1000);
        ByteBuffer update =
                ByteBuffer.wrap(announce ? Wire.update("", flooder.attributes(), nlri) : Wire.update(nlri, "", ""));
        for (int i = 0; i < numbers.length; i++) {
            update.putInt(update.capacity() - (announce ? 4 : 6) - 8 * (999 - i % 1000), 0x18400000 + numbers[i]);
            if (i % 1000 == 999) {
                flooder.send(update.array());
            }
        }
    }

    @Test
    void gapsThatWithdrawnRoutesLeaveCountToo() {
        sendOrdinary(true, IntStream.range(0, 1_500_000).toArray());
        sendOrdinary(
                false,
                IntStream.range(0, 1_500_000)
                        .filter(number -> number % 1500 > 0)
                        .toArray());
        assertThatThrownBy(() -> sendBloated(flooder, flooder.attributes(), nlri(1, 0), 5000))
                .isInstanceOf(UncheckedIOException.class);
        awaitEviction("flooder");
    }

    @Test
    void staleRoutesCountAndAFullTableIsNotTheFirstToGo() {
        RawPeer second = connect("127.0.0.101", 64_601, "0600 4006 4fff 00010180", EXTENDED);
        sendBloated(second, second.attributes(), "18000000", 1000);
        second.send(Wire.update("", second.attributes(), "ff"));
        await().until(() -> ask("show neighbors", "name", "second").get("stale").number() == 1000);
        sendOrdinary(true, IntStream.range(0, 1_100_000).toArray());
        awaitEndOfFlood();
        await().until(() ->
                ask("show neighbors", "name", "second").get("received").number() == 0);
        assertThat(ask("show neighbors", "name", "flooder").get("received").number())
                .isEqualTo(1_100_001);
    }

    @ParameterizedTest
    @CsvSource({"3000, 1", "4, 7000"})
    void moreRoutesThanTheHeapHolds(int octets, int prefixesInEach) throws IOException {
        ByteBuffer update = ByteBuffer.wrap(Wire.update(
                "", flooder.attributes() + padding(octets, 0), nlri(1, 0).repeat(prefixesInEach)));
        assertThatThrownBy(() -> {
                    for (int message = 0; message < 8_000_000 / prefixesInEach; message++) {
                        update.putInt(update.capacity() - 8 * prefixesInEach - octets, message);
                        for (int i = 0; i < prefixesInEach; i++) {
                            update.putInt(update.capacity() - 4 - 8 * i, 0x18200000 + message * prefixesInEach + i);
                        }
                        flooder.send(update.array());
                    }
                })
                .isInstanceOf(UncheckedIOException.class);
        awaitEviction("flooder");
        assertThat(exchange.log()).containsOnlyOnce("MiB that they may; past that a neighbor is closed");
    }
}
