package org.pathseal.bgp.session;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.session.Bench.FakeLink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.testing.Wire;

class StateMachineTest {
    private static final byte[] UPDATE = Wire.update("08 0a", "", "");

    private final Bench bench = new Bench(Bench.settings(Offer.Restart.OFF));

    @Test
    void anActiveOpenPassesEveryState() {
        assertThat(bench.state()).isEqualTo(State.CONNECT);
        FakeLink link = bench.outgoing();
        assertThat(bench.state()).isEqualTo(State.OPEN_SENT);
        assertThat(link.sent)
                .containsExactly(Wire.open(64500, 90, "192.0.2.100", "0104 00010001 0200 4600 4104 0000fbf4"));
        link.receive(Bench.open("192.0.2.9", ""));
        assertThat(bench.state()).isEqualTo(State.OPEN_CONFIRM);
        link.receive(Bench.KEEPALIVE);
        assertThat(bench.state()).isEqualTo(State.ESTABLISHED);
        assertThat(bench.take()).containsExactly("up");
    }

    @Test
    void messagesMayArriveOneOctetAtATime() {
        FakeLink link = bench.incoming();
        for (byte[] message : List.of(Bench.open("192.0.2.9", ""), Bench.KEEPALIVE, UPDATE)) {
            for (byte octet : message) {
                link.receive(new byte[] {octet});
            }
        }
        assertThat(bench.take()).containsExactly("up", "updates 25");
    }

    @Test
    void failedDialsBackOffUpToTheRetryTime() {
        List<Integer> pauses = new ArrayList<>();
        for (int attempt = 1; attempt <= 8; attempt++) {
            bench.dialFailures.get(attempt - 1).accept("refused");
            assertThat(bench.state()).isEqualTo(State.ACTIVE);
            int seconds = 0;
            for (; bench.dials.size() == attempt; seconds++) {
                bench.clock.pass(1);
            }
            pauses.add(seconds);
        }
        assertThat(pauses.get(0)).isEqualTo(1);
        assertThat(pauses.subList(5, 8)).allMatch(pause -> pause >= 22 && pause <= 30);
    }

    @Test
    void silenceEndsTheSessionAtTheHoldTime() {
        FakeLink link = bench.establish("");
        bench.clock.pass(60);
        link.receive(UPDATE);
        bench.clock.pass(89);
        assertThat(link.farewell).isNull();
        assertThat(link.keepalives()).isBetween(5L, 7L);
        bench.clock.pass(1);
        assertThat(link.farewell).isEqualTo("0400");
        assertThat(bench.take()).endsWith("down", "mark", "drop");
    }

    @Test
    void aHoldTimeOfZeroStopsBothTimers() {
        FakeLink link =
                bench.incoming().receive(Wire.open(64501, 0, "192.0.2.9", "")).receive(Bench.KEEPALIVE);
        bench.clock.pass(100_000);
        assertThat(link.farewell).isNull();
        assertThat(link.keepalives()).isOne();
    }

    @Test
    void ourOwnPauseNeverExpiresTheHoldTimer() {
        FakeLink link = bench.establish("");
        IntStream.range(0, Connection.PIPELINE_SHARE).forEach(run -> link.receive(UPDATE));
        assertThat(link.reading).isFalse();
        bench.clock.pass(400);
        IntStream.range(0, Connection.PIPELINE_SHARE).forEach(run -> link.connection.consumed());
        bench.clock.pass(89);
        assertThat(link.reading).isTrue();
        assertThat(link.farewell).isNull();
        bench.clock.pass(1);
        assertThat(link.farewell).isEqualTo("0400");
    }

    @Test
    void aNeighborThatStopsReadingMeetsTheSendHoldTimer() {
        FakeLink link = bench.establish("");
        link.blocked = true;
        for (int minute = 0; minute < 8; minute++) {
            assertThat(link.farewell).isNull();
            link.receive(Bench.KEEPALIVE);
            bench.clock.pass(60);
        }
        assertThat(link.farewell).isEqualTo("0800");
    }

    @ParameterizedTest
    @CsvSource({
        "0, 2, 00000000, 050102",
        "0, 4, '', 050104",
        "1, 2, 00000000, 050202",
        "2, 1, 04fbf5005ac000020900, 050301",
        "2, 9, '', 010309",
        "2, 4, 00, 01020014",
        "2, 2, 0000, 01020015"
    })
    void aMessageOutOfPlaceGetsItsNotification(int steps, int type, String body, String notification) {
        FakeLink link = bench.incoming();
        List.of(Bench.open("192.0.2.9", ""), Bench.KEEPALIVE).subList(0, steps).forEach(link::receive);
        assertThat(link.receive(Wire.message(type, body)).farewell).isEqualTo(notification);
    }

    @Test
    void anExtendedMessageNeedsOurCapability() {
        byte[] large = Wire.update("00".repeat(5000), "", "");
        assertThat(bench.establish("0600").receive(large).farewell).isEqualTo("0102139f");
        assertThat(new Bench(Bench.settings(Offer.Restart.OFF, Offer.Feature.EXTENDED_MESSAGES))
                        .establish("")
                        .receive(large)
                        .farewell)
                .isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "192.0.2.9, true, true",
        "192.0.2.9, false, true",
        "192.0.2.200, true, false",
        "192.0.2.200, false, false",
        "192.0.2.100, true, false"
    })
    void aCollisionKeepsTheConnectionOfTheHigherIdentifier(String theirId, boolean oursOpensFirst, boolean oursStays) {
        FakeLink ours = bench.outgoing();
        FakeLink theirs = bench.incoming();
        (oursOpensFirst ? List.of(ours, theirs) : List.of(theirs, ours))
                .forEach(link -> link.receive(Bench.open(theirId, "")));
        assertThat((oursStays ? theirs : ours).farewell).isEqualTo("0607");
        assertThat((oursStays ? ours : theirs).receive(Bench.KEEPALIVE).farewell)
                .isNull();
        assertThat(bench.take()).containsExactly("up");
    }

    @Test
    void aSecondConnectionDoesNotDisturbAnEstablishedSession() {
        FakeLink first = bench.establish("");
        bench.clock.pass(10);
        assertThat(bench.incoming().receive(Bench.open("192.0.2.9", "")).farewell)
                .isEqualTo("0607");
        assertThat(first.farewell).isNull();
    }

    @Test
    void aDisabledNeighborIsToldWhyAndThenRefused() {
        FakeLink link = bench.establish("");
        bench.neighbor.disable(Notification.SHUTDOWN.saying("hi"), "disabled");
        assertThat(link.farewell).isEqualTo("0602026869");
        assertThat(bench.incoming().farewell).isEqualTo("0605");
        bench.clock.pass(1000);
        assertThat(bench.dials).hasSize(1);
    }

    @Test
    void aPrefixLimitKeepsTheNeighborDownForItsRestartTime() {
        FakeLink link = bench.establish("");
        link.connection.close(Notification.prefixLimit(Family.IPV4, 10), "too many");
        bench.clock.pass(899);
        assertThat(link.farewell).isEqualTo("06010001010000000a");
        assertThat(bench.incoming().farewell).isEqualTo("0605");
        bench.clock.pass(1);
        assertThat(bench.establish("").farewell).isNull();
    }

    @Test
    void theLosingConnectionIsNotConfirmedWhileTheOtherMayStillOpen() {
        FakeLink ours = bench.outgoing();
        FakeLink theirs = bench.incoming().receive(Bench.open("192.0.2.9", "")).receive(Bench.KEEPALIVE);
        assertThat(theirs.keepalives()).isZero();
        assertThat(bench.take()).isEmpty();
        bench.clock.pass(1);
        assertThat(bench.take()).containsExactly("up");
        assertThat(ours.farewell).isEqualTo("0607");
    }

    @Test
    void reconnectingDoesNotMultiplyTheShareOfThePipeline() {
        for (int round = 0; round < 5; round++) {
            FakeLink link = bench.establish("");
            IntStream.range(0, Connection.PIPELINE_SHARE).forEach(run -> link.receive(UPDATE));
            link.connection.lost("gone");
        }
        assertThat(bench.incoming().farewell).isEqualTo("0605");
    }
}
