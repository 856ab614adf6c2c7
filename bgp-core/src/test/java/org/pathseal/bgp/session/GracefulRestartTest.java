package org.pathseal.bgp.session;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.session.Bench.FakeLink;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.testing.Wire;

class GracefulRestartTest {
    /** A restart time of 60 s for IPv4, with forwarding kept. */
    private static final String RESTART = "4006 003c 00010180";

    private static final String WITH_NOTIFICATIONS = "4006 403c 00010180";
    private static final String LONG_LIVED = "4707 00010180 0003e8";
    private static final byte[] END_OF_RIB = Wire.update("", "", "");

    private final Bench bench = new Bench(Bench.settings(new Offer.Restart(Offer.Mode.HELPER, 120, 500)));

    private void lose(String capabilities) {
        FakeLink link = bench.establish(capabilities).receive(END_OF_RIB);
        bench.take();
        link.connection.lost("gone");
    }

    @Test
    void routesLastForTheRestartTime() {
        lose(RESTART);
        bench.clock.pass(59);
        assertThat(bench.take()).containsExactly("down", "mark");
        bench.clock.pass(1);
        assertThat(bench.take()).containsExactly("drop");
    }

    @Test
    void afterTheReturnStaleRoutesGoAtEndOfRib() {
        lose(RESTART);
        FakeLink again = bench.establish(RESTART);
        bench.clock.pass(80);
        assertThat(bench.take()).containsExactly("down", "mark", "up");
        again.receive(END_OF_RIB);
        assertThat(bench.take()).containsExactly("drop");
    }

    @Test
    void withoutEndOfRibTheyGoAtTheStaleTime() {
        lose(RESTART);
        FakeLink again = bench.establish(RESTART);
        for (int minute = 0; minute < 3; minute++) {
            assertThat(bench.events).doesNotContain("drop");
            again.receive(Bench.KEEPALIVE);
            bench.clock.pass(60);
        }
        assertThat(bench.take()).endsWith("up", "drop");
    }

    @ParameterizedTest
    @ValueSource(strings = {"4006 003c 00010100", "4002 003c", ""})
    void aReturnWithoutForwardingStateDropsThemAtOnce(String capability) {
        lose(RESTART);
        bench.establish(capability);
        assertThat(bench.take()).containsExactly("down", "mark", "drop", "up");
    }

    @Test
    void aSecondRestartDropsWhatIsStillStale() {
        lose(RESTART);
        bench.establish(RESTART).connection.lost("gone again");
        assertThat(bench.take()).containsExactly("down", "mark", "up", "down", "drop", "mark");
    }

    @ParameterizedTest
    @ValueSource(strings = {"4002 003c", "4006 003c 00020180"})
    void aSecondOpenFromANeighbourThatOnlyHelpsIsACollision(String capability) {
        FakeLink old = bench.establish(capability);
        bench.clock.pass(10);
        FakeLink second = bench.incoming().receive(Bench.open("192.0.2.9", capability.replace("003c", "803c")));
        assertThat(second.farewell).isEqualTo("0607");
        assertThat(old.farewell).isNull();
        assertThat(bench.take()).containsExactly("up");
    }

    @Test
    void aNewOpenReplacesASessionWhoseEndWeMissed() {
        FakeLink old = bench.establish(RESTART);
        FakeLink fresh = bench.establish("4006 803c 00010180");
        assertThat(old.farewell).isEmpty();
        assertThat(fresh.farewell).isNull();
        assertThat(bench.take()).containsExactly("up", "down", "mark", "up");
    }

    @ParameterizedTest
    @CsvSource({RESTART + ", 0606, true", WITH_NOTIFICATIONS + ", 0606, false", WITH_NOTIFICATIONS + ", 06090602, true"
    })
    void aNotificationIsGracefulOnlyIfAgreedAndNotHard(String capability, String notification, boolean drops) {
        bench.establish(capability).receive(Wire.message(3, notification));
        assertThat(bench.take().contains("drop")).isEqualTo(drops);
    }

    @Test
    void ourShutdownIsAHardResetWhereNotificationsAreGraceful() {
        FakeLink link = bench.establish(WITH_NOTIFICATIONS);
        bench.neighbor.disable(Notification.SHUTDOWN, "disabled");
        assertThat(link.farewell).isEqualTo("06090602");
        assertThat(bench.take()).contains("drop");
    }

    @Test
    void theLongLivedPeriodFollowsAndIsCappedByOurs() {
        lose(RESTART + LONG_LIVED);
        bench.clock.pass(60 + 499);
        assertThat(bench.take()).containsExactly("down", "mark", "long-lived");
        bench.clock.pass(1);
        assertThat(bench.take()).containsExactly("drop");
    }

    @Test
    void aFlapDoesNotRestartTheLongLivedTimer() {
        lose("4002 0000" + LONG_LIVED);
        bench.clock.pass(400);
        bench.establish("4002 0000" + LONG_LIVED).connection.lost("gone again");
        bench.clock.pass(99);
        assertThat(bench.take()).doesNotContain("drop");
        bench.clock.pass(1);
        assertThat(bench.take()).containsExactly("drop");
    }

    @Test
    void anEnhancedRefreshDropsWhatItDidNotRepeatButNotBeforeEndOfRib() {
        byte[] begin = Wire.message(5, "0001 01 01");
        byte[] end = Wire.message(5, "0001 02 01");
        FakeLink link = bench.establish(RESTART + "4600").receive(begin).receive(end);
        assertThat(bench.take()).containsExactly("up");
        link.receive(END_OF_RIB).receive(begin).receive(end).receive(end);
        assertThat(bench.take()).containsExactly("mark", "drop");
    }

    @Test
    void aLoopOfRestartsDoesNotKeepRoutesForEver() {
        lose(WITH_NOTIFICATIONS);
        for (int round = 0; round < 6; round++) {
            assertThat(bench.events).doesNotContain("drop");
            bench.establish(WITH_NOTIFICATIONS).connection.lost("gone again");
            bench.clock.pass(30);
        }
        assertThat(bench.events).endsWith("drop");
    }
}
