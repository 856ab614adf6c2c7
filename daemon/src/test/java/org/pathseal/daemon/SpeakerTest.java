package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.neighbor;

import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** Pathseal as an ordinary router. */
class SpeakerTest {
    private static final String PREFIX = "198.51.100.0/24";
    private static final String MARKER = "203.0.113.0/24";

    @RegisterExtension
    final TestDaemon router = new TestDaemon();

    private static String entry(int number, String kind) {
        return neighbor(
                number,
                switch (kind) {
                    case "internal" -> "asn = 64500";
                    case "client" -> "asn = 64500, reflector-client = true";
                    case "confederation" -> "asn = 65001";
                    default -> "relation = " + kind;
                });
    }

    private RawPeer connect(int number, String kind) {
        return router.connect(
                number,
                kind.matches("internal|client") ? 64500 : kind.equals("confederation") ? 65001 : 64500 + number,
                "",
                Dialect.PLAIN);
    }

    /** What neighbour 3 holds after neighbour 2 announced these attributes; null if it was held back. */
    private Attributes relay(String from, String to, String attributes, String configuration) {
        String confederation =
                (from + to).contains("confederation") ? "router.confederation { id = 100, members = [65001] }\n" : "";
        router.start(entry(2, from) + entry(3, to) + confederation + configuration);
        RawPeer receiver = connect(3, to);
        connect(2, from)
                .send(Wire.update("", Wire.ORIGIN_IGP + Wire.nextHop("127.0.0.2") + attributes, Wire.prefix(PREFIX)));
        await().until(() -> router.routes(PREFIX, "best").size() == 1);
        router.ask("announce", "prefix", MARKER);
        await().until(() -> receiver.routes().get(MARKER) != null);
        return receiver.routes().get(PREFIX);
    }

    @ParameterizedTest
    @CsvSource({
        "customer, provider, true", "customer, peer, true", "provider, customer, true", "peer, customer, true",
                "provider, provider, false",
        "provider, peer, false", "peer, provider, false", "route-server, peer, false", "rs-client, provider, false",
                "provider, sibling, true",
        "sibling, provider, true", "provider, internal, true", "internal, provider, true", "internal, internal, false",
                "client, internal, true",
        "internal, client, true"
    })
    void relationsDecideWhoIsSentARoute(String from, String to, boolean sent) {
        assertThat(relay(from, to, Wire.asPath(64502), "") != null).isEqualTo(sent);
    }

    @ParameterizedTest
    @CsvSource({
        "ffffff01, customer, false",
        "ffffff01, confederation, true",
        "ffffff03, confederation, false",
        "ffffff03, internal, true",
        "ffffff02, internal, false"
    })
    void theCommunitiesOfRfc1997AreObeyed(String community, String to, boolean sent) {
        assertThat(relay("customer", to, Wire.asPath(64502) + "c00804" + community, "") != null)
                .isEqualTo(sent);
    }

    @Test
    void anotherAsGetsOurNumberAndAddressAndNothingInternal() {
        String internal =
                "800404 00000007 400504 00000007 800904 00000007 800a04 00000007 c01010 4001000000000001 0002000100000001";
        assertThat(relay("internal", "provider", Wire.asPath(7) + internal, ""))
                .isEqualTo(new Attributes(
                        Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(64500, 7) + "c01008 0002000100000001"),
                        NextHop.of(IpAddress.parse("127.0.0.1"))));
    }

    @Test
    void aReflectedRouteNamesItsOriginatorAndCluster() {
        assertThat(relay(
                        "client",
                        "internal",
                        Wire.asPath(7) + "400504 00000007 800a04 00000009",
                        "router.cluster-id = 0.0.0.5"))
                .isEqualTo(new Attributes(
                        Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(7)
                                + "400504 00000007 800904 7f000002 800a08 00000005 00000009"),
                        NextHop.of(IpAddress.parse("127.0.0.2"))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"800904 7f000001", "800a08 00000009 7f000001"})
    void aRouteThatComesBackToItsReflectorIsRejected(String attribute) {
        assertThat(relay("client", "internal", Wire.asPath(7) + attribute, "")).isNull();
        assertThat(router.routes(PREFIX, "rejected")).containsExactly("reflection-loop");
    }

    @ParameterizedTest
    @CsvSource({
        "customer, confederation, 400206 0201 00000007, '', (64500) 7",
        "confederation, customer, 40020c 0301 0000fde9 0201 00000007, '', 100 7",
        "customer, provider, 40020e 0203 00000007 0000fde8 fa56ea01, defaults.remove-private-as = true, 64500 7",
        "customer, provider, 40020a 0202 00000007 0000fbf4, defaults.allow-own-as = 1, 64500 7 64500"
    })
    void thePathIsRewrittenForTheReceiver(String from, String to, String path, String configuration, String sent) {
        assertThat(relay(from, to, path, configuration).path()).hasToString(sent);
    }

    @Test
    void onlyToCustomerIsSetOnTheWayIn() {
        assertThat(relay("provider", "internal", Wire.asPath(64502), "").intValue(Attribute.ONLY_TO_CUSTOMER, 0))
                .isEqualTo(64502);
    }

    @Test
    void onlyToCustomerStopsARouteThatCameThroughTheAs() {
        assertThat(relay("internal", "peer", Wire.asPath(7) + "c02304 00000007", ""))
                .isNull();
    }

    @Test
    void gracefulShutdownLowersThePreferenceAndNextHopSelfApplies() {
        Attributes sent =
                relay("peer", "internal", Wire.asPath(64502) + "c00804 ffff0000", "neighbors.n3.next-hop-self = true");
        assertThat(sent.localPref()).isZero();
        assertThat(sent.nextHop()).hasToString("127.0.0.1");
    }

    @Test
    void unknownAttributesFollowTheirFlagsAndCanBeStripped() {
        Attributes sent = relay(
                "customer",
                "provider",
                Wire.asPath(7) + "c0c801aa c0c901bb c0ca01cc 80cb01dd",
                "defaults { import.strip-attributes = 201, export.strip-attributes = 202 }");
        assertThat(sent.wire()).isEqualTo(Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(64500, 7) + "e0c801aa"));
    }

    @Test
    void rulesRunInOrderAndExplainNamesThem() {
        Attributes sent = relay("customer", "provider", Wire.asPath(64502, 7) + "c00808 00010001 00020002", """
                prefix-lists.docs = ["198.51.0.0/16 le 24"]
                policies.in = [
                  { name = other, match.neighbor = n3, action = reject }
                  { name = mark, match { prefix-list = docs, as-path = "? 7", community = "1:*", rov = not-found }
                    set { local-pref = 300, remove-communities = "1:*", add-communities = "9:9:9", rov = valid } }
                  { name = done, unless.aspa = invalid, action = accept }
                  { name = never, action = reject }
                ]
                policies.out = [{ match { from = n2, rov = valid }, set { med = 5, prepend = 2, next-hop = 192.0.2.77 } }]
                defaults { import.policy = in, export.policy = out }
                """);
        assertThat(sent)
                .isEqualTo(new Attributes(
                        Wire.bytes(Wire.ORIGIN_IGP + Wire.asPath(64500, 64500, 64500, 64502, 7)
                                + "800404 00000005 c00804 00020002 c0200c 000000090000000900000009"),
                        NextHop.of(IpAddress.parse("192.0.2.77"))));
        assertThat(router.routes(PREFIX, "local_pref")).containsExactly("300");
        assertThat(router.ask("explain", "prefix", PREFIX, "to", "n3").toString())
                .contains("rule in/mark matches", "rule in/done matches", "rule out/1 matches");
    }

    @Test
    void aRangeAdmitsItsHostsUpToItsLimitAndForgetsThem() throws IOException {
        router.start("neighbors.lab { address = 127.0.0.16/30, asn = any, relation = customer, max-sessions = 2 }");
        RawPeer first = router.connect(17);
        RawPeer second = router.connect(18);
        List<RawPeer> refused = Stream.of(19, 20)
                .map(number -> router.open(number, 7, 0, "", Dialect.PLAIN))
                .toList();
        first.announce(PREFIX);
        await().until(() -> second.routes().size() == 1 && refused.stream().allMatch(RawPeer::hasEnded));
        assertThat(router.routes(PREFIX, "neighbor")).containsExactly("lab:127.0.0.17");
        first.close();
        await().until(() ->
                second.routes().size() == 0 && router.ask("show neighbors").size() == 1);
    }

    @Test
    void ttlSecurityRefusesAConnectionFromAfar() {
        router.start(neighbor(2, "relation = peer, ttl-security = true"));
        RawPeer distant = router.open(2, 64502, 0, "", Dialect.PLAIN);
        await().until(distant::hasEnded);
        assertThat(distant.received(1)).isEmpty();
    }

    @Test
    void anEmptyPathFromAnotherAsIsNeitherValidatedNorSignedAsOurOwn() throws IOException {
        KeyFiles.write(router.configure("").resolveSibling("key.pem"), SigningKey.generate());
        router.write("rpki.json", "{\"roas\": [{\"prefix\": \"0.0.0.0/0\", \"maxLength\": 24, \"asn\": 64500}]}");
        router.start(entry(2, "customer") + entry(3, "provider")
                + "bgpsec.key = key.pem, rpki.files = rpki.json, originate = " + MARKER);
        RawPeer receiver = router.connect(
                3, 64503, "0703 000001", new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, 4096));
        router.connect(2)
                .send(Wire.update(
                        "", Wire.ORIGIN_IGP + Wire.asPath() + Wire.nextHop("127.0.0.2"), Wire.prefix(PREFIX)));
        await().until(() -> receiver.routes().size() == 2);
        assertThat(receiver.routes().get(PREFIX).securePath()).isNull();
        assertThat(receiver.routes().get(MARKER).securePath()).isNotNull();
        assertThat(List.of(router.routes(PREFIX, "rov"), router.routes(MARKER, "rov")))
                .containsExactly(List.of("invalid"), List.of("valid"));
    }

    @Test
    void scrubbingCommunitiesDoesNotUndoAMembersWish() {
        String scrub = "policies.scrub = [{ set.remove-communities = \"*:*\" }], defaults.export.policy = scrub";
        assertThat(relay("rs-client", "rs-client", Wire.asPath(64502) + "c00804 0000fbf7", scrub))
                .isNull();
    }

    @Test
    void ourRouteDoesNotGoToItsOwnNextHop() {
        router.start(entry(2, "peer") + entry(3, "peer") + "originate = [{ prefix = " + PREFIX
                + ", next-hop = 127.0.0.3 }]");
        assertThat(router.connect(2).routes().get(PREFIX).nextHop()).hasToString("127.0.0.3");
        assertThat(router.connect(3).routes().size()).isZero();
    }
}
