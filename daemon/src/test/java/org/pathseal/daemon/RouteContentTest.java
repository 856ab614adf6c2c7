package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;
import static org.pathseal.daemon.TestDaemon.neighbor;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.daemon.config.Settings;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** What a route may hold when it comes in and when it goes out, and the keys that relax each rule. */
class RouteContentTest {
    private static final String PREFIX = "198.51.100.0/24";
    private static final String LATER = "203.0.113.0/24";
    private static final String PREFIX_SID = Wire.attribute(0xc0, 40, "01 0007 00 0000 00000005");

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static void send(RawPeer peer, String attributes) {
        peer.send(Wire.update("", attributes, Wire.prefix(PREFIX)));
    }

    /** What the receiver holds for the prefix once a later route of the same sender has reached it. */
    private static Attributes settled(RawPeer sender, RawPeer receiver) {
        sender.announce(LATER);
        await().until(() -> receiver.routes().get(LATER) != null);
        return receiver.routes().get(PREFIX);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0201 0000fbf6 0102 00000007 00000008", "0201 0000fbf6 0101 00000007 0201 00000008"})
    void aPathWithASetWithdrawsTheRouteThatItReplaces(String path) {
        rs.start(members(2, 3));
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.announce(PREFIX);
        await().until(() -> receiver.routes().size() == 1);
        send(sender, Wire.ORIGIN_IGP + Wire.attribute(0x40, 2, path) + Wire.nextHop("127.0.0.2"));
        assertThat(settled(sender, receiver)).isNull();
        rs.awaitOutcome(PREFIX, "as-set");
        rs.reload(members(2, 3) + "defaults.import.allow-as-set = true");
        await().until(() -> receiver.routes().get(PREFIX) != null);
    }

    @Test
    void aSetIsFoundInAConfederationSegmentAndInAnAs4Path() {
        rs.start(members(2) + "neighbors.n3 { address = 127.0.0.3, asn = 64500 }");
        send(
                rs.connect(3, 64500, "", Dialect.PLAIN),
                Wire.ORIGIN_IGP + Wire.attribute(0x40, 2, "0401 00000007") + Wire.nextHop("127.0.0.3"));
        RawPeer old = rs.open(2, 64502, 0, "", new Dialect(Family.ALL, false, Set.of(), Set.of(), false, 4096));
        send(
                old,
                Wire.ORIGIN_IGP
                        + Wire.attribute(0x40, 2, "0202 fbf6 5ba0")
                        + Wire.nextHop("127.0.0.2")
                        + Wire.attribute(0xc0, 17, "0101 00010000"));
        await().untilAsserted(() -> assertThat(rs.routes(PREFIX, "rejected")).containsExactly("as-set", "as-set"));
    }

    @Test
    void aMulticastPrefixIsIgnoredAndItsNeighbourInTheUpdateIsNot() {
        rs.start(members(2, 3) + "defaults.families = [ipv4, ipv6]");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.send(Wire.update(
                "",
                sender.attributes(),
                Wire.prefix("10.0.0.0/24") + Wire.prefix("224.0.0.0/24") + Wire.prefix(PREFIX)));
        String reach = "000201 10" + Wire.address("2001:db8::2") + "00" + Wire.prefix("ff02::/16")
                + Wire.prefix("2001:db8::/32") + Wire.prefix("fe80::/64");
        sender.send(Wire.update("", Wire.ORIGIN_IGP + Wire.asPath(64502) + Wire.attribute(0x80, 14, reach), ""));
        await().until(() -> receiver.routes().get("2001:db8::/32") != null
                && receiver.routes().get(PREFIX) != null);
        assertThat(receiver.routes().size()).isEqualTo(3);
        Stream.of("224.0.0.0/24", "ff02::/16", "fe80::/64")
                .forEach(prefix -> rs.awaitOutcome(prefix, "unroutable-prefix"));
        rs.reload(members(2, 3) + "defaults { families = [ipv4, ipv6], import.allow-unroutable = true }");
        await().until(() -> receiver.routes().size() == 6);
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 200})
    void aRepeatedLargeCommunityGoesOutOnce(int times) {
        rs.start(members(2, 3));
        RawPeer sender = rs.connect(2);
        TestDaemon.announce(sender, PREFIX, "7:1:1 8:1:1" + " 7:1:2".repeat(times) + " 7:1:1");
        assertThat(Community.Kind.LARGE.in(settled(sender, rs.connect(3)))).hasToString("[7:1:1, 8:1:1, 7:1:2]");
    }

    @Test
    void ourInformationalCommunitiesAreNeitherPassedOnNorShown() {
        String forged = "64500:1000:1 64500:1001:1 64500:1101:13 64500:8097:0 64999:1000:1 64500:999:1";
        rs.start(members(2, 3) + "defaults.import.bogon-prefixes = \"10.0.0.0/8\"");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        TestDaemon.announce(sender, PREFIX, forged);
        TestDaemon.announce(sender, "10.0.0.0/8", forged);
        assertThat(Community.Kind.LARGE.in(settled(sender, receiver))).hasToString("[64999:1000:1, 64500:999:1]");
        rs.awaitOutcome("10.0.0.0/8", "bogon-prefix");
        for (String prefix : List.of(PREFIX, "10.0.0.0/8")) {
            assertThat(rs.ask("show routes", "prefix", prefix)
                            .get(0)
                            .get("large_communities")
                            .texts())
                    .containsExactly("64999:1000:1", "64500:999:1");
        }
        rs.reload(members(2, 3) + "defaults.import.keep-informational = true");
        await().until(() ->
                Community.Kind.LARGE.in(receiver.routes().get(PREFIX)).size() == 5);
    }

    @ParameterizedTest
    @CsvSource({
        "'', true, false",
        "neighbors.n2.import.pass-attributes = 40, true, true",
        "defaults.import.strip-attributes = 40, false, false"
    })
    void aRiskyAttributeStaysInsideTheAs(String setting, boolean inside, boolean outside) {
        rs.start("""
                neighbors.n2 { address = 127.0.0.2, asn = 64500, reflector-client = true }
                neighbors.n3 { address = 127.0.0.3, asn = 64500, reflector-client = true }
                """ + neighbor(4, "relation = customer") + setting);
        RawPeer client = rs.connect(3, 64500, "", Dialect.PLAIN);
        RawPeer customer = rs.connect(4);
        send(
                rs.connect(2, 64500, "", Dialect.PLAIN),
                Wire.ORIGIN_IGP + Wire.asPath(7) + Wire.nextHop("127.0.0.2") + PREFIX_SID);
        await().until(() -> client.routes().size() == 1 && customer.routes().size() == 1);
        assertThat(Stream.of(client, customer)
                        .map(peer ->
                                IntStream.of(peer.routes().get(PREFIX).codes()).anyMatch(code -> code == 40)))
                .containsExactly(inside, outside);
    }

    @Test
    void anAttributeThatCannotBePassedIsNamedOnce() {
        assertThat(Settings.read(rs.configure(members(2, 3) + "defaults.import.pass-attributes = [26, 40]"))
                        .warnings())
                .singleElement()
                .asString()
                .contains("defaults.import.pass-attributes: type 26 (AIGP) cannot be passed on: it is non-transitive");
    }

    @Test
    void aPlainSpeakerSendsItsBestRouteOrNone() {
        String customers = members(2, 3, 4).replace("rs-client", "customer");
        rs.start(customers);
        RawPeer best = rs.connect(2);
        RawPeer second = rs.connect(3);
        RawPeer receiver = rs.connect(4);
        second.announce(PREFIX, 7);
        await().until(() -> receiver.routes().size() == 1 && best.routes().size() == 1);
        TestDaemon.announce(best, PREFIX, "65535:65281");
        await().until(() -> receiver.routes().size() == 0 && best.routes().size() == 0);
        assertThat(rs.ask("explain", "prefix", PREFIX, "to", "n4").toString())
                .contains("it carries NO_EXPORT", "the path from n2 is our best");
        rs.reload(customers + "neighbors.n4.export.runner-up = true");
        await().untilAsserted(() -> assertThat(receiver.routes().paths(PREFIX)).containsExactly("64500 64503 7"));
    }

    @Test
    void removingPrivateAsesHidesNoLoop() {
        String neighbors = """
                defaults { relation = customer, remove-private-as = true }
                neighbors.n2 { address = 127.0.0.2, asn = 64502 }
                neighbors.n3 { address = 127.0.0.3, asn = 65010 }
                neighbors.n4 { address = 127.0.0.4, asn = 65011 }
                """;
        rs.start(neighbors);
        RawPeer sender = rs.connect(2);
        RawPeer origin = rs.connect(3, 65010, "", Dialect.PLAIN);
        sender.announce(PREFIX, 65020, 65010);
        assertThat(settled(sender, origin)).isNull();
        assertThat(settled(sender, rs.connect(4, 65011, "", Dialect.PLAIN)).path())
                .hasToString("64500 64502");
        assertThat(rs.ask("explain", "prefix", PREFIX, "to", "n3").toString())
                .contains("remove-private-as would hide that loop");
        rs.reload(neighbors + "defaults.export.remove-peer-as = true");
        await().untilAsserted(() -> assertThat(origin.routes().paths(PREFIX)).containsExactly("64500 64502"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"helper", "off"})
    void aLongLivedStaleRoutePassesBetweenThoseWhoKnowTheMarkAlthoughWeKeepNone(String mode) {
        rs.start(members(2, 3, 4) + "defaults.graceful-restart.mode = " + mode);
        RawPeer sender = rs.connect(2, 64502, "4002 0000 4707 00010180 00ffff", Dialect.PLAIN);
        TestDaemon.announce(sender, PREFIX, "65535:6");
        assertThat(Community.LLGR_STALE.isIn(settled(sender, rs.connect(3, 64503, "4002 0000 4700", Dialect.PLAIN))))
                .isTrue();
        assertThat(settled(sender, rs.connect(4))).isNull();
    }

    @ParameterizedTest
    @CsvSource({
        "validator-state, 16, 02bf00 0000fbf6 02, invalid",
        "validator-state, 16, 02bf00 0000fbf6 00, valid",
        "validator-state, 16, 02bf00 0000fbf6 00 02bf00 0000fbf6 02 02bf00 0000fbf6 07, invalid",
        "origin-state, 16, 02bf00 0000fbf6 02, not-found",
        "large, 32, 0000fbf6 00001fa1 00000002, invalid",
        "large, 32, 0000fbf7 00001fa1 00000002, not-found"
    })
    void aRouteServersStateCountsWhereWeHaveNoVerdict(String tag, int type, String communities, String verdict) {
        String server = neighbor(2, "relation = route-server, import.tags = " + tag);
        rs.start(server);
        RawPeer sender = rs.connect(2);
        send(sender, sender.attributes(7) + Wire.attribute(0xc0, type, communities));
        await().untilAsserted(() -> assertThat(rs.routes(PREFIX, "rov")).containsExactly(verdict));
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS9,10.0.0.0/8,8");
        rs.reload(server + "rpki.files = roas.csv");
        await().untilAsserted(() -> assertThat(rs.routes(PREFIX, "rov")).containsExactly("not-found"));
    }
}
