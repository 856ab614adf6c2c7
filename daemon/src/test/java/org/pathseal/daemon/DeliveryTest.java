package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** What goes wrong in other speakers. */
class DeliveryTest {
    private static final String PREFIX = "198.51.100.0/24";
    private static final Dialect ADD_PATH = new Dialect(Family.ALL, true, Family.ALL, Set.of(), false, 4096);
    private static final int TABLE = 6000;

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    /** Some 18 MB of UPDATEs, far more than socket buffers and an outbox hold. */
    private static void sendLargeTable(RawPeer from, int version) {
        String padding = Wire.attribute(0xc0, 200, "00".repeat(3000));
        for (int i = 0; i < TABLE; i++) {
            from.send(Wire.update("", from.attributes(version, 1 + i) + padding, "180a%04x".formatted(i)));
        }
    }

    @Test
    void exportFollowsWhatWasNegotiatedAndNotWhatWasConfigured() {
        rs.start(members(2, 3, 4)
                + "defaults { add-path = both, families = [ipv4, ipv6] }, originate = [\"2001:db8::/32\"]");
        rs.connect(2).announce(PREFIX, 200000);
        rs.connect(3).announce(PREFIX, 7, 7);
        RawPeer old =
                rs.open(4, 64504, 0, "", new Dialect(Set.of(Family.IPV4), false, Set.of(), Set.of(), false, 4096));
        await().until(() -> rs.routes(PREFIX, "best").size() == 2
                && old.routes().paths(PREFIX).equals(List.of("64502 200000")));
        assertThat(old.routes().size()).isOne();
    }

    @Test
    void withAddPathAPathThatStopsPassingPolicyIsWithdrawnAlone() {
        String base = members(2, 3, 4) + "defaults.add-path = both\n";
        rs.start(base);
        RawPeer sender = rs.connect(2, 64502, "4504 00010102", Dialect.PLAIN);
        RawPeer receiver = rs.connect(3, 64503, "4504 00010101", ADD_PATH);
        RawPeer single = rs.connect(4);
        sender.send(Wire.update("", sender.attributes(7), "00000001" + Wire.prefix(PREFIX)));
        sender.send(Wire.update("", sender.attributes(8, 8), "00000002" + Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().paths(PREFIX).equals(List.of("64502 7", "64502 8 8")));
        rs.reload(base + "policies.p = [{ match.as-path = \"* 7\", action = reject }], defaults.export.policy = p");
        await().until(() -> receiver.routes().paths(PREFIX).equals(List.of("64502 8 8"))
                && single.routes().paths(PREFIX).equals(List.of("64502 8 8")));
        assertThat(receiver.routes().changes()).isEqualTo(3);
    }

    @Test
    void aRouteTooLargeForOnePeerIsWithdrawnFromThatPeerAlone() {
        rs.start(members(2, 3, 4));
        RawPeer sender = rs.connect(2);
        RawPeer small = rs.connect(3);
        RawPeer large = rs.connect(4, 64504, "0600", new Dialect(Family.ALL, true, Set.of(), Set.of(), false, 65535));
        // With the seven octets of Only-to-Customer, the first is 4096 octets long and the second 4097.
        sender.send(Wire.update(
                "", sender.attributes() + Wire.attribute(0xc0, 200, "00".repeat(4038)), Wire.prefix(PREFIX)));
        await().until(() -> small.routes().size() == 1 && large.routes().changes() == 1);
        sender.send(Wire.update(
                "", sender.attributes() + Wire.attribute(0xc0, 200, "00".repeat(4039)), Wire.prefix(PREFIX)));
        await().until(() -> small.routes().size() == 0 && large.routes().changes() == 2);
        assertThat(large.routes().size()).isOne();
        assertThat(rs.ask("explain", "prefix", PREFIX, "to", "n3").toString())
                .contains("does not fit in a message of 4096 octets");
    }

    @Test
    void aMemberThatStopsReadingDelaysNobodyAndCostsBoundedMemory() {
        rs.start(members(2, 3, 4));
        RawPeer sender = rs.connect(2);
        RawPeer stalled = rs.connect(3);
        RawPeer healthy = rs.connect(4);
        stalled.stopReading();
        IntStream.rangeClosed(1, 3).forEach(version -> sendLargeTable(sender, version));
        sender.withdraw("10.0.0.0/24");
        sender.announce(PREFIX);
        await().until(() ->
                healthy.routes().get(PREFIX) != null && healthy.routes().size() == TABLE);
        assertThat(rs.neighborState(3).get("lagging").isTrue()).isTrue();
        assertThat(rs.neighborState(3).get("queued_bytes").number()).isLessThan(10 << 20);

        stalled.resumeReading();
        await().until(() -> stalled.routes().all().equals(healthy.routes().all()));
        assertThat(stalled.routes().changes())
                .as("versions that it missed are skipped")
                .isLessThan(2 * TABLE);
    }

    @Test
    void keepalivesPassAFullDumpAndEndOfRibDoesNot() {
        rs.start(members(2, 3) + "neighbors.n3.hold-time = 3s");
        sendLargeTable(rs.connect(2), 1);
        await().until(() -> rs.neighborState(2).get("accepted").number() == TABLE);
        RawPeer slow = rs.open(3, 64503, 3, Wire.usualCapabilities(64503), Dialect.PLAIN);
        slow.readAtMost(1);
        await().until(() -> {
            slow.send(Wire.message(4, ""));
            slow.readAtMost(10);
            return slow.received(4).size() >= 2;
        });
        assertThat(slow.routes().size()).isLessThan(TABLE);
        slow.resumeReading();
        await().until(() -> {
            slow.send(Wire.message(4, ""));
            return slow.routes().countAtEndOfRib(Family.IPV4) != null;
        });
        assertThat(slow.routes().countAtEndOfRib(Family.IPV4)).isEqualTo(TABLE);
    }

    @Test
    void anEnhancedRefreshIsBracketedBothWays() {
        rs.start(members(2, 3));
        RawPeer sender = rs.connect(2, 64502, "4600", Dialect.PLAIN);
        RawPeer receiver = rs.connect(3, 64503, "4600", Dialect.PLAIN);
        sender.announce(PREFIX);
        sender.announce("203.0.113.0/24");
        await().until(() -> receiver.routes().size() == 2);
        receiver.send(Wire.message(5, "0001 00 01"));
        await().until(() -> receiver.received(5).equals(List.of("00010101", "00010201")));
        assertThat(receiver.routes().changes()).isEqualTo(4);

        rs.ask("neighbor", "name", "n2", "action", "refresh");
        await().until(() -> sender.received(5).contains("00010001"));
        sender.send(Wire.message(5, "0001 01 01"));
        sender.announce(PREFIX);
        sender.send(Wire.message(5, "0001 02 01"));
        await().until(() -> receiver.routes().size() == 1);
        assertThat(receiver.routes().changes()).isEqualTo(5);
    }

    @Test
    void aPrefixLimitEndsTheSessionAndTheRoutePastItGoesNowhere() {
        rs.start(members(2, 3) + "defaults.prefix-limit { ipv4 = 2, restart-time = 0 }");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.send(Wire.update("", sender.attributes(), "080a 080b 080a"));
        await().until(() -> receiver.routes().size() == 2);
        sender.announce(PREFIX);
        await().until(() -> sender.hasEnded() && receiver.routes().size() == 0);
        assertThat(sender.received(3)).containsExactly("060100010100000002");
        assertThat(receiver.routes().changes()).isEqualTo(4);
        assertThat(rs.neighborState(2).get("note").text()).contains("until it is enabled");
        rs.ask("neighbor", "name", "n2", "action", "enable");
        rs.connect(2);
    }

    @Test
    void refreshesThatNeverEndDoNotLiftThePrefixLimit() {
        rs.start(members(2) + "defaults.prefix-limit.ipv4 = 2");
        RawPeer sender = rs.connect(2, 64502, "4600", Dialect.PLAIN);
        sender.send(Wire.bytes(Stream.of("080a 080b", "080c 080d", "080e")
                .map(prefixes -> Wire.hex(Wire.message(5, "0001 01 01"))
                        + Wire.hex(Wire.update("", sender.attributes(), prefixes)))
                .collect(Collectors.joining())));
        await().until(() -> sender.received(3).equals(List.of("060100010100000002")));
    }

    @Test
    void onePrefixHasABoundedNumberOfPathsFromOneNeighbor() {
        rs.start(members(2) + "defaults.add-path = receive");
        RawPeer sender = rs.connect(2, 64502, "4504 00010102", Dialect.PLAIN);
        sender.send(Wire.update(
                "",
                sender.attributes(),
                IntStream.rangeClosed(1, 600).mapToObj("%08x080a"::formatted).collect(Collectors.joining())));
        await().until(() -> rs.ask("explain", "prefix", "10.0.0.0/8").toString().contains("the limit of 512 paths"));
        assertThat(rs.neighborState(2).get("received").number()).isEqualTo(512);
    }
}
