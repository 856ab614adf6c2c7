package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class ClockJumpTest {
    private static final String HIJACKED = "198.51.100.0/24";
    private static final String BY_CACHE = "203.0.113.0/24";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private void writeRoa(int origin) {
        rs.write(
                "roas.csv",
                "ASN,IP Prefix,Max Length,Trust Anchor,Expires\nAS%s,%s,24,lab,%s\n"
                        .formatted(
                                origin,
                                HIJACKED,
                                Instant.now().plus(Duration.ofDays(7)).getEpochSecond()));
    }

    @Test
    void sessionsAndCachesIgnoreTheClockAndAFilesRecordsComeBackWithIt() {
        writeRoa(1);
        try (RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", 0), RtrCache.Settings.DEFAULT)) {
            cache.publish(new RpkiData(
                    VrpTable.of(List.of(new Vrp(Prefix.parse(BY_CACHE), 24, 1))), AspaTable.EMPTY, KeyTable.EMPTY));
            rs.start(TestDaemon.members(2, 3) + """
                    defaults.import.rov = drop, state-dir = state, mrt.directory = mrt
                    rpki { files = roas.csv, caches = [{ host = 127.0.0.1, port = %s }] }
                    """.formatted(cache.address().port()));
            RawPeer sender = rs.open(2, 64502, 90, Wire.usualCapabilities(64502), Dialect.PLAIN);
            RawPeer receiver = rs.connect(3);
            await().until(() -> !sender.received(4).isEmpty());
            List.of(HIJACKED, BY_CACHE, "192.0.2.0/24").forEach(sender::announce);
            rs.awaitOutcome(HIJACKED, "rov-invalid");

            rs.setClockOffBy(Duration.ofDays(365));
            rs.awaitOutcome(HIJACKED, "accepted");
            await().until(() -> receiver.routes().size() == 2);

            rs.setClockOffBy(Duration.ofDays(-365));
            rs.awaitOutcome(HIJACKED, "rov-invalid");
            await().until(() -> receiver.routes().size() == 1);

            writeRoa(64502);
            await().until(() -> receiver.routes().size() == 2);
            rs.awaitOutcome(BY_CACHE, "rov-invalid");
            assertThat(rs.ask("show neighbors"))
                    .allMatch(neighbor -> neighbor.get("state").text().equals("established"));
        }
    }
}
