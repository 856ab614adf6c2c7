package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;
import static org.pathseal.daemon.TestDaemon.neighbor;

import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** Next hops on the wire. Every session here is over IPv4 and carries both families. */
class NextHopTest {
    private static final String V6 = "2001:db8:1::/48";
    private static final String V4 = "198.51.100.0/24";
    private static final String BOTH = "defaults.families = [ipv4, ipv6]\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static void announce(RawPeer peer, String nextHops, int... path) {
        String addresses = Stream.of(nextHops.split(" "))
                .map(address -> address.startsWith("::ffff:")
                        ? "00".repeat(10) + "ffff" + Wire.address(address.substring(7))
                        : Wire.address(address))
                .collect(Collectors.joining());
        peer.send(Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + Wire.asPath(path)
                        + Wire.attribute(
                                0x80,
                                14,
                                "000201 %02x %s 00 %s".formatted(addresses.length() / 2, addresses, Wire.prefix(V6))),
                ""));
    }

    @ParameterizedTest
    @CsvSource({
        "::ffff:127.0.0.2, next-hop-unusable",
        "::ffff:127.0.0.3, next-hop-unusable",
        "fe80::1, next-hop-unusable",
        ":: fe80::1, next-hop-unusable",
        "fe80::1 fe80::1, next-hop-unusable",
        "::ffff:127.0.0.1, next-hop-ours",
        "2001:db8::99, next-hop"
    })
    void aNextHopThatOthersCannotUseHidesNoGoodRoute(String nextHop, String reason) {
        rs.start(members(2, 3, 4) + BOTH
                + "neighbors.other { address = \"2001:db8::99\", asn = 64599, relation = rs-client }");
        RawPeer receiver = rs.connect(4);
        announce(rs.connect(3), "2001:db8::3", 64503, 7, 8);
        announce(rs.connect(2), nextHop, 64502);
        await().untilAsserted(() -> assertThat(rs.routes(V6, "rejected")).containsExactly("", reason));
        await().untilAsserted(() -> assertThat(receiver.routes().paths(V6)).containsExactly("64503 7 8"));
        assertThat(receiver.routes().changes()).isOne();
    }

    @ParameterizedTest
    @ValueSource(strings = {"::ffff:127.0.0.2", "fe80::1"})
    void withoutTheImportCheckItIsStillNotPassedOnUnlessThatIsAskedFor(String nextHop) {
        rs.start(members(2, 3, 4, 5) + neighbor(6, "relation = customer") + BOTH
                + "defaults.import.check-next-hop = false, neighbors.n5.export.allow-unusable-next-hop = true");
        announce(rs.connect(2), nextHop, 64502);
        rs.awaitOutcome(V6, "accepted");
        assertThat(Stream.of(4, 5, 6)
                        .map(rs::connect)
                        .map(peer -> await().until(() -> peer.routes().countAtEndOfRib(Family.IPV6), Objects::nonNull)))
                .containsExactly(0, 1, 1);

        assertThat(rs.ask("explain", "prefix", V6, "to", "n4").toString()).contains("is not a global IPv6 address");
    }

    @ParameterizedTest
    @CsvSource({"::ffff:127.0.0.1, next-hop-ours", "2001:db8::1, next-hop-ours", "::ffff:127.0.0.2, accepted"})
    void aCustomerMayNotNameUsInAnyForm(String nextHop, String outcome) {
        rs.start(neighbor(2, "relation = customer, next-hop.ipv6 = \"2001:db8::1\"") + BOTH);
        announce(rs.connect(2), nextHop, 64502);
        rs.awaitOutcome(V6, outcome);
    }

    @Test
    void aCustomersMappedNextHopComesLastAndStaysOutOfOurAs() {
        rs.start(
                members(2, 3, 4).replace("rs-client", "customer") + BOTH
                        + "neighbors.n4.next-hop-keep = true, neighbors.n5 { address = 127.0.0.5, asn = 64500, next-hop.ipv6 = \"2001:db8::1\" }");
        RawPeer keeper = rs.connect(4);
        RawPeer internal = rs.connect(5, 64500, "", Dialect.PLAIN);
        announce(rs.connect(2), "::ffff:127.0.0.2", 64502);
        await().until(() -> internal.routes().size() == 1);
        assertThat(internal.routes().get(V6).nextHop()).hasToString("2001:db8::1");
        announce(rs.connect(3), "2001:db8::3", 64503, 7, 8);
        await().until(() -> internal.routes().paths(V6).equals(List.of("64503 7 8"))
                && keeper.routes().size() == 1);
        assertThat(keeper.routes().get(V6).nextHop()).hasToString("2001:db8::3");
    }

    @Test
    void anotherOfOurAddressesMayBeAllowed() {
        rs.start(neighbor(2, "relation = customer, next-hop.ipv6 = \"2001:db8::1\", import.allow-own-next-hop = true")
                + BOTH);
        announce(rs.connect(2), "2001:db8::1", 64502);
        rs.awaitOutcome(V6, "accepted");
    }

    @Test
    void aLinkLocalAddressGoesOnlyToThoseOnItsLink() {
        rs.start(members(2, 3) + neighbor(4, "relation = rs-client, multihop = 2") + BOTH);
        RawPeer near = rs.connect(3);
        RawPeer far = rs.connect(4);
        announce(rs.connect(2), "2001:db8::2 fe80::2", 64502);
        await().until(() -> near.routes().size() == 1 && far.routes().size() == 1);
        IpAddress global = IpAddress.parse("2001:db8::2");
        assertThat(near.routes().get(V6).nextHop()).isEqualTo(new NextHop(global, IpAddress.parse("fe80::2")));
        assertThat(far.routes().get(V6).nextHop()).isEqualTo(NextHop.of(global));
    }

    @ParameterizedTest
    @CsvSource({"rs-client, neighbors.n2.import", "rs-client, defaults.export", "customer, defaults.export"})
    void nobodyIsSentItsOwnAddressAsANextHop(String relation, String where) {
        rs.start(members(2, 3, 4, 5).replace("rs-client", relation) + where + ".policy = steer\n"
                + "policies.steer = [{ match.prefix = %s, set.next-hop = 127.0.0.3 }]".formatted(V4));
        RawPeer early = rs.connect(3);
        RawPeer other = rs.connect(4);
        RawPeer sender = rs.connect(2);
        sender.announce(V4);
        sender.announce("203.0.113.0/24");
        await().until(() -> other.routes().size() == 2 && early.routes().get("203.0.113.0/24") != null);
        assertThat(other.routes().get(V4).nextHop()).hasToString("127.0.0.3");
        assertThat(early.routes().size()).isOne();
        rs.ask("neighbor", "name", "n3", "action", "reset");
        await().until(early::hasEnded);
        assertThat(rs.connect(3).routes().countAtEndOfRib(Family.IPV4))
                .as("in a first dump")
                .isOne();
    }
}
