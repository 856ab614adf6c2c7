package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.SavedSet;
import org.pathseal.testing.Requirements;

/** The formats pathseal-restart and pathseal-rpki, in files that the release wrote. */
class ReleasedStateTest {
    private static final Path RELEASED = Requirements.projectFile("daemon/src/test/resources/released");
    private static final Instant CONFIRMED = Instant.parse("2026-12-24T19:43:34Z");

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    @Test
    void theRestartRecordNamesBothNeighborsAndMakesARestart() throws IOException {
        rs.write("restart", Files.readString(RELEASED.resolve("restart")));
        rs.start(TestDaemon.members(2, 3) + """
                neighbors.six { address = "2001:db8::2", asn = 64501, relation = rs-client }
                state-dir = ., defaults.graceful-restart.mode = full, graceful-restart.deferral-time = 1h
                """);
        assertThat(rs.daemon().speaker().isRestarting()).isTrue();
        assertThat(new AddressFile("restart", 1, "the test fails").read(RELEASED))
                .containsExactlyInAnyOrder(IpAddress.parse("127.0.0.2"), IpAddress.parse("2001:db8::2"));
    }

    @Test
    void theSavedRpkiDataIsInUseWhileTheCacheIsSilent() throws IOException {
        SavedSet saved = SavedSet.read(RELEASED.resolve("rpki"));
        assertThat(saved.confirmed()).isEqualTo(CONFIRMED);
        assertThat(saved.lifetime()).hasHours(2);

        rs.write("rpki", Files.readString(RELEASED.resolve("rpki")));
        rs.setClockOffBy(Duration.between(Instant.now(), CONFIRMED.plusSeconds(60)));
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
            rs.start("state-dir = ., rpki.caches = [{ host = 127.0.0.1, port = " + silent.getLocalPort() + " }]");
            RpkiData data = await().until(() -> rs.daemon().rpki().merged(), merged -> merged.size() > 0);
            assertThat(data.vrps().stream().map(Object::toString))
                    .containsExactly("198.51.100.0/24 max 24 AS64501", "2001:db8:100::/40 max 48 AS4200000000");
            assertThat(data.aspas().list()).containsExactly(new Aspa(64501, List.of(64510, 64511)));
            assertThat(data.keys().list())
                    .map(Object::toString)
                    .containsExactly("AS64501 SKI EC035E7614E2684279004EFF47DC8F00FFCD00E9");
        }
    }
}
