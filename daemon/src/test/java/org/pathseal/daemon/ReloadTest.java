package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class ReloadTest {
    private static final String BASE = members(2, 3);
    private static final String FILTER =
            "policies.p = [{ name = tens, match.prefix = \"10.0.0.0/8+\", action = reject }], neighbors.n2.import.policy = p\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private RawPeer sender;
    private RawPeer receiver;

    @BeforeEach
    void exchangeTwoRoutes() {
        rs.start(BASE);
        sender = rs.connect(2);
        receiver = rs.connect(3);
        sender.send(Wire.update("", sender.attributes(), "080a 080b"));
        await().until(() -> receiver.routes().size() == 2);
    }

    /** A route sent now arrives after whatever the reload sent. */
    private int changesSinceStart() {
        sender.announce("203.0.113.0/24");
        await().until(() -> receiver.routes().get("203.0.113.0/24") != null);
        return receiver.routes().changes() - 3;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "defaults.hold-time = 90",
                "neighbors.n2 { asn = AS64502, families = IPv4, hold-time = 1.5m }",
                "neighbors.n2 { description = new, connect-retry = 5s, port = 1179, prefix-limit.ipv4 = 9 }",
                "defaults.import.rov = drop, defaults.export.mode = drop",
                "defaults.export.policy = p, policies.p = [{ match.prefix = \"192.0.2.0/24\", set.med = 1 }]"
            })
    void aChangeWithoutEffectResetsAndSendsNothing(String change) {
        assertThat(rs.reload(BASE + change).get("neighbors")).hasToString("{\"added\":[],\"removed\":[],\"reset\":[]}");
        assertThat(changesSinceStart()).isZero();
    }

    @Test
    void onlySessionsWhoseOpenChangesAreReset() {
        Json result = rs.reload(BASE + members(4) + "neighbors.n2.hold-time = 30s");
        assertThat(result.get("neighbors")).hasToString("{\"added\":[\"n4\"],\"removed\":[],\"reset\":[\"n2\"]}");
        await().until(() -> sender.hasEnded() && receiver.routes().size() == 0);
        assertThat(sender.received(3)).containsExactly("0606");
        assertThat(receiver.hasEnded()).isFalse();
        rs.connect(2);
        rs.connect(4);
        assertThat(rs.reload(members(2, 4)).get("neighbors").get("removed").texts())
                .containsExactly("n3");
        await().until(() -> receiver.received(3).equals(List.of("0603")));
    }

    @Test
    void aRenamedNeighborKeepsItsSession() {
        rs.reload(BASE.replace("n2", "renamed"));
        assertThat(rs.routes("10.0.0.0/8", "neighbor")).containsExactly("renamed");
        assertThat(changesSinceStart()).isZero();
    }

    @Test
    void aNewFilterAppliesToStoredRoutesAndADryRunOnlyCounts() {
        rs.configure(BASE + FILTER);
        assertThat(rs.ask("reload", "dry_run", true)
                        .get(0)
                        .get("routes")
                        .get("newly_rejected")
                        .number())
                .isOne();
        assertThat(rs.routes("10.0.0.0/8", "rejected")).containsExactly("");
        assertThat(rs.reload(BASE + FILTER).get("routes").get("newly_rejected").number())
                .isOne();
        assertThat(rs.routes("10.0.0.0/8", "rejected_text")).containsExactly("the rule p/tens rejects it");
        await().until(() -> receiver.routes().size() == 1);
        assertThat(rs.reload(BASE).get("routes").get("newly_accepted").number()).isOne();
        await().until(() -> receiver.routes().size() == 2);
        assertThat(changesSinceStart()).isEqualTo(2);
        assertThat(sender.received(5)).isEmpty();
    }

    @Test
    void aFilterThatMovesBetweenImportAndExportLetsNothingThrough() {
        String onExport = BASE + FILTER.replace("n2.import", "n3.export");
        rs.reload(BASE + FILTER);
        rs.reload(onExport);
        rs.reload(BASE + FILTER);
        assertThat(changesSinceStart()).isOne();
    }

    @Test
    void aBadFileOrATakenPortChangesNothing() throws IOException {
        rs.write("broken.json", "{");
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String address = "\"127.0.0.1:" + taken.getLocalPort() + "\"";
            for (String fault : List.of(
                    "nieghbors {}", "rpki.files = [broken.json]", "listen += " + address, "http.listen = " + address)) {
                assertThatThrownBy(() -> rs.reload(members(2) + FILTER + fault)).isInstanceOf(BadInputException.class);
            }
        }
        assertThat(changesSinceStart()).isZero();
        assertThat(rs.ask("show neighbors")).hasSize(2);
    }

    @Test
    void originatedRoutesFollowTheFileAndAnnouncedOnesStay() {
        rs.ask("announce", "prefix", "192.0.2.0/25");
        rs.reload(BASE + "originate = [192.0.2.128/25]");
        await().until(() -> receiver.routes().size() == 4);
        rs.reload(BASE);
        await().until(() -> receiver.routes().size() == 3);
        assertThat(receiver.routes().paths("192.0.2.0/25")).containsExactly("64500");
    }

    @Test
    void aTagThatIsRenamedOnBothSidesLetsNothingThrough() {
        String tagging = BASE + """
                policies.in = [{ match.prefix = "10.0.0.0/8", set.add-communities = "1:N" }], neighbors.n2.import.policy = in
                policies.out = [{ match.community = "1:N", action = reject }], neighbors.n3.export.policy = out
                """;
        rs.reload(tagging.replace("N", "1"));
        rs.reload(tagging.replace("N", "2"));
        await().until(() -> receiver.routes().size() == 1);
        assertThat(changesSinceStart()).isOne();
    }

    @Test
    void aSessionEnabledByHandIsStillResetByAChangeOfItsOpen() {
        rs.reload(BASE + "neighbors.n3.enabled = false");
        rs.ask("neighbor", "name", "n3", "action", "enable");
        RawPeer byHand = rs.connect(3);
        rs.reload(BASE + "neighbors.n3.relation = peer");
        await().until(() -> byHand.received(3).equals(List.of("0606")));
    }

    @Test
    void aNeighborIsFoundByAnySpellingOfItsAddress() {
        rs.reload("neighbors.six { address = \"2001:db8::20\", asn = 7, relation = peer }");
        assertThat(rs.ask("show neighbors", "name", "2001:0DB8:0:0:0:0:0:20")).hasSize(1);
        assertThat(rs.ask("neighbor", "name", "2001:0db8::20", "action", "disable")
                        .get(0)
                        .get("neighbor")
                        .text())
                .isEqualTo("six");
    }
}
