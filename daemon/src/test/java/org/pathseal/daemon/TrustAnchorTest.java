package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.rpki.lab.LabRepository;
import org.pathseal.testing.RawPeer;

class TrustAnchorTest {
    private static final String MEMBERS = TestDaemon.members(2, 3) + "defaults.import.rov = drop\nstate-dir = state\n";
    private static final String ANCHOR =
            "rpki { trust-anchors = [lab/lab.tal], repository = lab/repository, startup-wait = 1h }\n";
    private static final String COVER = "roa 10.0.0.0/8 AS64999\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private LabRepository.Written publish(String description) {
        Path file = rs.write("lab.txt", description);
        return LabRepository.write(file, file.resolveSibling("lab"), Instant.now(), Duration.ofDays(1));
    }

    private long vrps() {
        return rs.ask("show rpki").get(0).get("vrps").number();
    }

    @Test
    void aRouteIsWithdrawnWhenItsRoaIsRevoked() {
        publish(COVER + "roa 10.1.0.0/16 AS64502");
        rs.start(MEMBERS + ANCHOR + "rpki.interval = 1s");
        RawPeer receiver = rs.connect(3);
        assertThat(vrps()).isEqualTo(2);
        TestDaemon.announce(rs.connect(2), "10.1.0.0/16", "");
        await().until(() -> receiver.routes().size() == 1);
        assertThat(rs.routes("10.1.0.0/16", "rov")).containsExactly("valid");
        publish(COVER);
        await().until(() -> receiver.routes().size() == 0);
        rs.awaitOutcome("10.1.0.0/16", "rov-invalid");
    }

    @Test
    void aBrokenRepositoryIsReportedAndCostsNothingEvenOverARestart() throws IOException {
        Path tree = publish(COVER).tree();
        rs.start(MEMBERS + ANCHOR);
        await().until(() -> vrps() == 1);
        Files.delete(tree.resolve("localhost:8873/lab/ca-lab/revoked.crl"));
        rs.ask("rpki refresh");
        await().untilAsserted(
                        () -> assertThat(rs.ask("rpki problems").toString()).contains("revoked.crl is missing"));
        rs.stop();
        rs.start(MEMBERS + ANCHOR);
        rs.connect(2);
        assertThat(rs.ask("show rpki").get(0).get("trust_anchors").toString())
                .contains("\"vrps\":1,", "\"name\":\"lab\",\"state\":\"valid\"");
    }

    @Test
    void theDataOfReplacedSourcesStaysUntilValidationHasItsOwn() throws IOException {
        Path tree = publish(COVER).tree();
        Files.delete(tree.resolve("localhost:8873/lab/anchor.cer"));
        rs.write("vrps.csv", "ASN,IP Prefix,Max Length\nAS1,10.0.0.0/8,8\nAS2,10.0.0.0/8,8\n");
        rs.start(MEMBERS + "rpki.files = [vrps.csv]");
        rs.reload(MEMBERS + ANCHOR);
        await().untilAsserted(() -> assertThat(rs.ask("show rpki").toString()).contains("anchor.cer is missing"));
        assertThat(vrps()).isEqualTo(2);
        publish(COVER);
        rs.ask("rpki refresh");
        await().until(() -> vrps() == 1);
        rs.reload(MEMBERS + ANCHOR + "rpki.reconsidered = true");
        assertThat(vrps()).isOne();
        rs.reload(MEMBERS);
        assertThat(vrps()).isZero();
    }
}
