package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.io.IOException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class RestartTest {
    private static final String PREFIX = "198.51.100.0/24";
    private static final String GRACEFUL = "4006 0fff 00010180";
    private static final String FULL = members(2, 3)
            + "state-dir = state, defaults.graceful-restart.mode = full, graceful-restart.deferral-time = 1h";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    @Test
    void aMembersRestartCostsOthersOnlyTheRoutesThatItDoesNotRepeat() throws IOException {
        rs.start(members(2, 3));
        RawPeer sender = rs.connect(2, 64502, GRACEFUL, Dialect.PLAIN);
        RawPeer receiver = rs.connect(3);
        sender.send(Wire.update("", sender.attributes(), "080a" + Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().size() == 2);
        sender.close();
        await().until(() -> rs.neighborState(2).get("stale").number() == 2);
        RawPeer again = rs.connect(2, 64502, GRACEFUL, Dialect.PLAIN);
        again.announce(PREFIX);
        again.sendEndOfRib();
        await().until(() -> receiver.routes().size() == 1);
        assertThat(receiver.routes().changes()).isEqualTo(3);
        assertThat(again.routes().size()).isZero();
    }

    @Test
    void longLivedRoutesAreMarkedAndGoOnlyToThoseWhoKnowTheMark() throws IOException {
        rs.start(members(2, 3, 4) + "defaults.graceful-restart.long-lived-time = 1d");
        RawPeer sender = rs.connect(2, 64502, "4002 0000 4707 00010180 00ffff", Dialect.PLAIN);
        RawPeer aware = rs.connect(3, 64503, "4002 0000 4700", Dialect.PLAIN);
        RawPeer unaware = rs.connect(4);
        sender.announce(PREFIX);
        sender.send(Wire.update("", sender.attributes() + "c00804 ffff0007", "080a"));
        await().until(() -> aware.routes().size() == 2 && unaware.routes().size() == 2);
        sender.close();
        await().until(() -> unaware.routes().size() == 0
                && aware.routes().size() == 1
                && Community.LLGR_STALE.isIn(aware.routes().get(PREFIX)));
    }

    private void runAndRestart() {
        rs.start(FULL);
        RawPeer before = rs.connect(2, 64502, GRACEFUL, Dialect.PLAIN);
        rs.connect(3, 64503, GRACEFUL, Dialect.PLAIN);
        assertThat(before.received(1).get(0)).as("a first start is no restart").contains("4006407800010180");
        rs.stop();
        await().until(before::hasEnded);
        assertThat(before.received(3)).isEmpty();
        rs.start(FULL);
    }

    @Test
    void afterOurRestartNothingGoesOutUntilEveryMemberHasSentItsTable() {
        runAndRestart();
        RawPeer early = rs.open(3, 64503, 0, Wire.usualCapabilities(64503) + GRACEFUL, Dialect.PLAIN);
        early.sendEndOfRib();
        await().until(() -> rs.neighborState(3).get("state").text().equals("established"));
        RawPeer late = rs.open(2, 64502, 0, Wire.usualCapabilities(64502) + GRACEFUL, Dialect.PLAIN);
        late.announce(PREFIX);
        late.sendEndOfRib();
        await().until(() -> early.routes().countAtEndOfRib(Family.IPV4) != null);
        assertThat(early.routes().countAtEndOfRib(Family.IPV4)).isOne();
        assertThat(early.received(1).get(0)).contains("4006c07800010180");
    }

    @Test
    void speakersThatRestartTogetherDoNotWaitForEachOther() {
        runAndRestart();
        RawPeer restarted = rs.open(2, 64502, 0, Wire.usualCapabilities(64502) + "4006 8fff 00010180", Dialect.PLAIN);
        rs.connect(3);
        await().until(() -> restarted.routes().countAtEndOfRib(Family.IPV4) != null);
        assertThat(rs.ask("show status").get(0).get("holds").items()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "'pathseal-restart 1\n127.0.0.2\n', true",
        "'pathseal-restart 1\n127.0.0.77\n', false",
        "'pathseal-restart 1\n127.0.', false",
        "'', false"
    })
    void onlyAWholeRecordOfConfiguredNeighborsMakesARestart(String record, boolean restarting) {
        rs.write("restart", record);
        rs.start(FULL.replace("state-dir = state", "state-dir = \".\""));
        assertThat(rs.daemon().speaker().isRestarting()).isEqualTo(restarting);
    }

    @Test
    void theRoutesOfASpeakerThatOnlySaysItRestartedComeBeforeOurEndOfRib() {
        rs.write("restart", "pathseal-restart 1\n127.0.0.2\n");
        rs.start(members(2, 3) + "state-dir = ., defaults.graceful-restart.mode = full");
        RawPeer other = rs.open(3, 64503, 0, Wire.usualCapabilities(64503), Dialect.PLAIN);
        await().until(() -> rs.neighborState(3).get("state").text().equals("established"));
        RawPeer young = rs.open(2, 64502, 0, Wire.usualCapabilities(64502) + "4006 8fff 00010180", Dialect.PLAIN);
        await().until(() -> rs.neighborState(2).get("state").text().equals("established"));
        young.announce("10.0.0.0/8");
        young.sendEndOfRib();
        young.send(Messages.endOfRib(Family.IPV6));
        await().until(() -> other.routes().countAtEndOfRib(Family.IPV4) != null);
        assertThat(other.routes().countAtEndOfRib(Family.IPV4)).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"helper", "off", "restarting"})
    void endOfRibWaitsForEveryNeighbourWhoseRoutesWeHeld(String kind) throws IOException {
        String configuration = FULL + "\n" + members(4) + "neighbors.n4.graceful-restart.mode = helper\n"
                + (kind.equals("restarting") ? "" : "neighbors.n2.graceful-restart.mode = " + kind);
        rs.start(configuration);
        RawPeer source = rs.connect(2, 64502, GRACEFUL, Dialect.PLAIN);
        RawPeer helper = rs.connect(3, 64503, GRACEFUL, Dialect.PLAIN);
        rs.connect(4, 64504, GRACEFUL, Dialect.PLAIN); // it has no routes, and never returns
        source.announce(PREFIX);
        await().until(() -> helper.routes().size() == 1);
        if (kind.equals("restarting")) {
            source.close();
            await().until(() -> rs.neighborState(2).get("stale").number() == 1);
        }
        rs.stop();
        rs.start(configuration);
        RawPeer early = rs.open(3, 64503, 0, Wire.usualCapabilities(64503) + GRACEFUL, Dialect.PLAIN);
        early.sendEndOfRib();
        early.announce("10.0.0.0/8");
        await().until(() -> rs.neighborState(3).get("received").number() == 1);
        RawPeer late = rs.open(2, 64502, 0, Wire.usualCapabilities(64502) + GRACEFUL, Dialect.PLAIN);
        await().until(() -> rs.neighborState(2).get("state").text().equals("established"));
        late.announce(PREFIX);
        late.sendEndOfRib();
        await().until(() -> early.routes().countAtEndOfRib(Family.IPV4) != null);
        assertThat(early.routes().countAtEndOfRib(Family.IPV4)).isOne();
    }

    @Test
    void withNobodyToKeepOurRoutesAStartIsNoRestart() {
        String configuration = FULL + ", defaults.graceful-restart.mode = helper";
        rs.start(configuration);
        rs.connect(2, 64502, GRACEFUL, Dialect.PLAIN).announce(PREFIX);
        rs.awaitOutcome(PREFIX, "accepted");
        rs.stop();
        rs.start(configuration);
        assertThat(rs.daemon().speaker().isRestarting()).isFalse();
    }
}
