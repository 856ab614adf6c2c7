package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.Speaker;
import org.pathseal.bgp.SpeakerSettings;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.daemon.config.Settings;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** When a neighbour may connect, and when not. */
class KeptDownTest {
    private static final String LIMITED = members(2)
            + "defaults { families = [ipv4, ipv6], prefix-limit { ipv4 = 1, ipv6 = 1, restart-time = 1d } }\n";
    private static final String STORED = members(2, 3) + """
            state-dir = "."
            neighbors.pool { address = 127.0.0.16/28, asn = any, relation = rs-client }
            """;

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private boolean isAdmitted(int number) {
        RawPeer peer = rs.open(number, 64500 + number, 0, Wire.usualCapabilities(64500 + number), Dialect.PLAIN);
        await().until(() -> peer.hasEnded() || !peer.received(1).isEmpty());
        return !peer.received(1).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"ipv4 = 2, true", "ipv4 = 0, true", "ipv4 = 1, false", "ipv6 = 9, false"})
    void raisingThePrefixLimitThatWasPassedEndsTheWait(String limit, boolean admitted) {
        rs.start(LIMITED);
        RawPeer peer = rs.connect(2);
        peer.send(Wire.update("", peer.attributes(), "080a 080b"));
        await().until(peer::hasEnded);
        rs.reload(LIMITED + "defaults.prefix-limit." + limit);
        assertThat(isAdmitted(2)).isEqualTo(admitted);
    }

    @Test
    void aDisabledNeighbourStaysSoThroughRestartsUntilItIsEnabled() {
        rs.start(STORED);
        rs.connect(17);
        for (String name : List.of("n2", "pool:127.0.0.17")) {
            assertThat(rs.ask("neighbor", "name", name, "action", "disable")
                            .get(0)
                            .get("remembered")
                            .isTrue())
                    .isTrue();
        }
        assertThat(rs.configure(STORED).resolveSibling("disabled"))
                .as("it is stored before the command answers")
                .hasContent("pathseal-disabled 1\n127.0.0.2\n127.0.0.17\n");
        for (int restart = 0; restart < 2; restart++) {
            rs.stop();
            rs.start(STORED);
            assertThat(Stream.of(2, 17, 3, 18).map(this::isAdmitted)).containsExactly(false, false, true, true);
        }
        rs.ask("neighbor", "name", "n2", "action", "enable");
        rs.ask("neighbor", "name", "pool:127.0.0.17", "action", "enable");
        rs.stop();
        rs.start(STORED);
        assertThat(Stream.of(2, 17).map(this::isAdmitted)).containsExactly(true, true);
    }

    @ParameterizedTest
    @ValueSource(strings = {"remember-disabled = false", "state-dir = null"})
    void theCommandSaysWhenItWillNotLast(String setting) {
        rs.start(STORED + setting);
        assertThat(rs.ask("neighbor", "name", "n2", "action", "disable")
                        .get(0)
                        .get("remembered")
                        .isTrue())
                .isFalse();
        rs.stop();
        rs.start(STORED + setting);
        assertThat(isAdmitted(2)).isTrue();
    }

    @Test
    void aNeighbourThatIsRemovedAndAddedAgainIsNoLongerDisabled() {
        rs.start(STORED);
        rs.ask("neighbor", "name", "n2", "action", "disable");
        rs.reload(STORED + "neighbors.n2 = null");
        rs.reload(STORED);
        assertThat(isAdmitted(2)).isTrue();
    }

    @Test
    void whoConnectsWhileTheSettingsAreBeingAppliedGetsOurOpen() {
        SpeakerSettings settings = Settings.read(rs.configure(STORED)).speaker();
        List<RawPeer> peers = new ArrayList<>();
        try (Speaker speaker = new Speaker(
                settings.routing().router(),
                RpkiData.NONE.validators(new Verification()),
                Clock.systemUTC(),
                failure -> {})) {
            // The first round is a start and the second a reload. The port is open, and the neighbours are half set up.
            for (List<Integer> numbers : List.of(List.of(2, 17), List.of(3, 18))) {
                speaker.configure(settings, () -> {
                    int port = speaker.sessions().listening().get(0).port();
                    numbers.forEach(number -> peers.add(new RawPeer(
                            "127.0.0." + number,
                            64500 + number,
                            port,
                            0,
                            Wire.usualCapabilities(64500 + number),
                            Dialect.PLAIN)));
                    await().during(Duration.ofMillis(100))
                            .until(() -> peers.stream().noneMatch(RawPeer::hasEnded));
                });
            }
            await().until(() ->
                    peers.stream().noneMatch(peer -> peer.received(4).isEmpty()));
        }
    }
}
