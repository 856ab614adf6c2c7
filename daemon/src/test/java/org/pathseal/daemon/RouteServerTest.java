package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Routes;
import org.pathseal.testing.Wire;

class RouteServerTest {
    private static final String PREFIX = "198.51.100.0/24";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static void announce(RawPeer from, String community, int... behind) {
        byte[] wire = Community.parse(community).addTo(Attributes.OWN).wire();
        from.send(Wire.update("", from.attributes(behind) + Wire.hex(wire).substring(14), Wire.prefix(PREFIX)));
    }

    private static String roas(int asn) {
        return "{\"roas\": [{\"prefix\": \"" + PREFIX + "\", \"maxLength\": 24, \"asn\": " + asn + "}]}";
    }

    @Test
    void pathNextHopMedAndCommunitiesPassUntouched() {
        rs.start(members(2, 3));
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        String rest = "800404 00000007 c00804 ffffff01 c01008 4001000000000001 c0200c 000000010000000200000003";
        sender.send(Wire.update("", sender.attributes(7) + rest, Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().size() == 1);
        assertThat(receiver.routes().get(PREFIX))
                .isEqualTo(new Attributes(
                        Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(64502, 7) + rest + "c02304 0000fbf4"),
                        NextHop.of(IpAddress.parse("127.0.0.2"))));
        assertThat(sender.routes().size()).isZero();
    }

    @ParameterizedTest
    @ValueSource(strings = {"64500:0:64504", "0:64504"})
    void aBarredMemberAndTheOwnerGetTheRunnerUp(String community) {
        rs.start(members(2, 3, 4, 5));
        List<RawPeer> peers = IntStream.rangeClosed(2, 5).mapToObj(rs::connect).toList();
        announce(peers.get(0), community);
        peers.get(1).announce(PREFIX, 7);
        await().untilAsserted(() -> assertThat(
                        peers.stream().map(peer -> peer.routes().paths(PREFIX).toString()))
                .containsExactly("[64503 7]", "[64502]", "[64503 7]", "[64502]"));
        assertThat(peers.get(3).routes().get(PREFIX).codes()).containsExactly(1, 2, 35);
        assertThat(rs.ask("explain", "prefix", PREFIX, "to", "n4").toString())
                .contains("an action community keeps it from AS64504", "path-length");
    }

    @Test
    void aNewRoaRevalidatesRejectedRoutesWithoutARefresh() {
        rs.write("rpki.json", roas(1));
        rs.start(members(2, 3) + "rpki.files = [rpki.json], defaults.import.rov = drop");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.announce(PREFIX);
        sender.announce("203.0.113.0/24");
        await().until(() -> receiver.routes().size() == 1);
        assertThat(rs.routes(PREFIX, "rejected")).containsExactly("rov-invalid");

        rs.write("rpki.json", roas(64502));
        await().until(() -> receiver.routes().size() == 2);
        rs.write("rpki.json", "{\"roas\": [");
        await().until(() -> !rs.ask("show rpki")
                .get(0)
                .get("files")
                .items()
                .get(0)
                .get("error")
                .isNull());
        assertThat(rs.routes(PREFIX, "rov")).containsExactly("valid");
        rs.write("rpki.json", roas(2));
        await().until(() -> receiver.routes().size() == 1);
        assertThat(sender.received(5)).isEmpty();
        await().until(() -> rs.ask("show status").get(0).get("revalidated").number() == 2);
    }

    @Test
    void nothingIsSentBeforeTheCacheHasDelivered() {
        try (RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", 0), RtrCache.Settings.DEFAULT)) {
            rs.start(members(2, 3)
                    + "defaults.import.rov = drop, rpki { startup-wait = 1h, caches = [{ host = localhost, port = "
                    + cache.address().port() + " }] }");
            RawPeer sender = rs.open(2, 64502, 0, Wire.usualCapabilities(64502), Dialect.PLAIN);
            RawPeer receiver = rs.open(3, 64503, 0, Wire.usualCapabilities(64503), Dialect.PLAIN);
            sender.announce(PREFIX);
            sender.announce("203.0.113.0/24");
            await().until(() -> rs.neighborState(2).get("accepted").number() == 2);
            cache.publish(new RpkiData(
                    VrpTable.of(List.of(new Vrp(Prefix.parse(PREFIX), 24, 1))), AspaTable.EMPTY, KeyTable.EMPTY));
            await().until(() -> receiver.routes().countAtEndOfRib(Family.IPV4) != null);
            assertThat(receiver.routes().changes()).isOne();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "7, 127.0.0.2, '', first-as",
        "64502 64500 7, 127.0.0.2, '', as-path-loop",
        "64502, 127.0.0.3, '', next-hop",
        "64502, 127.0.0.1, '', next-hop-ours",
        "64502, 127.0.0.2, c02304 00000007, otc-leak"
    })
    void aRejectedReplacementRemovesTheOldRouteAndSaysWhy(String path, String nextHop, String more, String reason) {
        rs.start(members(2, 3) + "neighbors.second { address = 127.0.0.9, asn = 64502, relation = rs-client }");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.send(
                Wire.update("", Wire.ORIGIN_IGP + Wire.asPath(64502) + Wire.nextHop("127.0.0.9"), Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().size() == 1);
        sender.send(Wire.update(
                "",
                Wire.ORIGIN_IGP + Wire.asPath(AsPath.parse(path).asns()) + Wire.nextHop(nextHop) + more,
                Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().size() == 0);
        assertThat(rs.routes(PREFIX, "rejected")).containsExactly(reason);
    }

    @Test
    void aMalformedAttributeCostsItsRoutesAndAMalformedPrefixOneSession() {
        rs.start(members(2, 3));
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.announce(PREFIX);
        sender.announce("203.0.113.0/24");
        await().until(() -> receiver.routes().size() == 2);
        sender.send(Wire.update("", sender.attributes() + "c00803 000000", Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().size() == 1);
        assertThat(rs.ask("explain", "prefix", PREFIX).toString()).contains("COMMUNITIES is malformed");
        assertThat(sender.received(3)).isEmpty();

        sender.send(Wire.update("", sender.attributes(), "21 0000000000"));
        await().until(() -> sender.hasEnded() && receiver.routes().size() == 0);
        assertThat(sender.received(3)).containsExactly("030a");
        assertThat(receiver.hasEnded()).isFalse();
    }

    @Test
    void aMembersLinkLocalNextHopIsKeptAndAZeroOneDropped() {
        rs.start(members(2, 3) + "defaults.families = [ipv4, ipv6]");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        Map.of("fe80::2", "2001:db8:1::/48", "::", "2001:db8:2::/48")
                .forEach((linkLocal, prefix) -> sender.send(Wire.update(
                        "",
                        Wire.ORIGIN_IGP
                                + Wire.asPath(64502)
                                + Wire.attribute(
                                        0x80,
                                        14,
                                        "000201 20" + Wire.address("2001:db8::2") + Wire.address(linkLocal) + "00"
                                                + Wire.prefix(prefix)),
                        "")));
        await().until(() -> receiver.routes().size() == 2);
        assertThat(receiver.routes().get("2001:db8:1::/48").nextHop())
                .isEqualTo(new NextHop(IpAddress.parse("2001:db8::2"), IpAddress.parse("fe80::2")));
        assertThat(receiver.routes().get("2001:db8:2::/48").nextHop())
                .isEqualTo(NextHop.of(IpAddress.parse("2001:db8::2")));
    }

    @Test
    void aSignedRouteIsSignedOnForEachMemberThatTakesItAndRebuiltForTheRest() throws IOException {
        SigningKey member = SigningKey.generate();
        SigningKey server = SigningKey.generate();
        KeyFiles.write(rs.configure("").resolveSibling("key.pem"), server);
        rs.start(members(2, 3, 4) + "bgpsec.key = key.pem");
        Dialect signed = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, 4096);
        RawPeer sender = rs.connect(2, 64502, "0703 080001", Dialect.PLAIN);
        RawPeer secure = rs.connect(3, 64503, "0703 000001", signed);
        RawPeer plain = rs.connect(4);
        SecurePath path =
                member.extend(SecurePath.UNSTARTED, SecurePath.Hop.of(64502, 2, false), 64500, Prefix.parse(PREFIX));
        sender.send(Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + Wire.attribute(0x80, 14, "000101 04 7f000002 00" + Wire.prefix(PREFIX))
                        + Wire.attribute(0x80, 33, Wire.hex(path.toBytes())),
                ""));
        sender.announce("203.0.113.0/24");
        await().until(() -> secure.routes().size() == 2 && plain.routes().size() == 2);

        assertThat(rs.routes(PREFIX, "bgpsec")).as("we have no RPKI data").containsExactly("unverified");
        assertThat(plain.routes().paths(PREFIX)).containsExactly("64502 64502");
        assertThat(secure.routes().get("203.0.113.0/24").securePath()).isNull();
        assertThat(secure.routes().get(PREFIX).securePath().hops())
                .containsExactly(SecurePath.Hop.of(64500, 0, false), SecurePath.Hop.of(64502, 2, false));
        Announcement atMember = new Announcement(
                Prefix.parse(PREFIX),
                secure.routes().get(PREFIX),
                Routes.peer("127.0.0.1", 64500, Relation.ROUTE_SERVER, 64503));
        assertThat(new SignatureValidator(
                                KeyTable.of(List.of(member.publicKey(64502), server.publicKey(64500))),
                                new LibraryVerifier())
                        .judge(atMember, Recorder.OFF))
                .isEqualTo(Verdict.VALID);
    }

    @ParameterizedTest
    @CsvSource({"'', '[1, 2, 35, 99]'", "22, '[1, 2, 22, 35, 99]'"})
    void attributesThatOthersParseAndWeDoNotAreKeptOnlyOnRequest(String passed, String codes) {
        rs.start(TestDaemon.members(2, 3) + "defaults.import.pass-attributes = [" + passed + "]");
        RawPeer sender = rs.connect(2);
        RawPeer receiver = rs.connect(3);
        sender.send(Wire.update("", sender.attributes() + "c01600 c0280101 c0630101", Wire.prefix("11.0.0.0/8")));
        await().until(() -> receiver.routes().size() == 1);
        assertThat(Arrays.toString(receiver.routes().get("11.0.0.0/8").codes())).isEqualTo(codes);
    }
}
