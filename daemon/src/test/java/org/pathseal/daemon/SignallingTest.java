package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;
import static org.pathseal.daemon.TestDaemon.neighbor;

import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class SignallingTest {
    private static final String PREFIX = "198.51.100.0/24";
    private static final String INTERNAL = "neighbors.n%s { address = 127.0.0.%1$s, asn = 64500 }\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private String rpki() {
        rs.write("rpki.json", """
                {"roas": [{"prefix": "198.51.100.0/24", "asn": 64510}], "aspas": [{"customer_asid": 64511, "providers": [0]}]}""");
        return "rpki.files = [rpki.json]\n";
    }

    private static String tagsAt(RawPeer receiver) {
        Attributes route = await().until(() -> receiver.routes().get(PREFIX), Objects::nonNull);
        return Stream.of(Attribute.EXTENDED_COMMUNITIES, Attribute.LARGE_COMMUNITIES)
                .filter(route::has)
                .map(code -> Wire.hex(route.value(code)))
                .collect(Collectors.joining(" "));
    }

    @ParameterizedTest
    @CsvSource({
        "64500, '', 4300000000000000, rov, valid",
        "64500, '', 4300000000000000 4300000000000002, rov, invalid",
        "64500, '', 4300000000000003 4300000000000000, rov, valid",
        "64500, '', 4300000000000003, rov, not-found",
        "64500, '', c001000000000002, aspa, invalid",
        "64500, '', c002000000000001, bgpsec, valid",
        "64502, '', 4300000000000000, rov, not-found",
        "64502, origin-state, 4300000000000002, rov, invalid"
    })
    void aStateIsBelievedFromIbgpOrWhereConfigured(
            int asn, String believed, String communities, String check, String verdict) {
        rs.start("neighbors.n2 { address = 127.0.0.2, asn = %s, %s %s }"
                .formatted(
                        asn,
                        asn == 64500 ? "" : "relation = customer,",
                        believed.isEmpty() ? "" : "import.tags = " + believed));
        RawPeer peer = rs.connect(2, asn, "", Dialect.PLAIN);
        peer.send(Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + Wire.asPath(64502)
                        + Wire.nextHop("127.0.0.2")
                        + Wire.attribute(0x40, 5, "00000064")
                        + Wire.attribute(0xc0, 16, communities),
                Wire.prefix(PREFIX)));
        assertThat(await().until(() -> rs.routes(PREFIX, check), found -> !found.isEmpty()))
                .containsExactly(verdict);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void forgedStatesAreStrippedAndOursGoToIbgpOrOnRequestOnceThereIsData(boolean withData) {
        rs.start(members(2, 3)
                + neighbor(4, "relation = rs-client, export.tags = [validator-state, large]")
                + INTERNAL.formatted(5)
                + (withData ? rpki() : ""));
        RawPeer sender = rs.connect(2);
        sender.send(Wire.update(
                "",
                sender.attributes()
                        + Wire.attribute(0xc0, 16, "4300000000000000 02bf000000fbf400")
                        + Wire.attribute(0xc0, 32, "0000fbf4 00001fa1 00000000"),
                Wire.prefix(PREFIX)));
        assertThat(tagsAt(rs.connect(3))).isEmpty();
        assertThat(tagsAt(rs.connect(4))).isEqualTo(withData ? "02bf000000fbf402 0000fbf400001fa100000002" : "");
        assertThat(tagsAt(rs.connect(5, 64500, "", Dialect.PLAIN)))
                .isEqualTo(withData ? "4300000000000002c001000000000000" : "c001000000000000");
    }

    @Test
    void eachMemberGetsTheBestPathOfItsOwnMode() {
        rs.start(rpki()
                + members(2, 3, 4)
                + neighbor(5, "relation = rs-client, export.mode = drop")
                + neighbor(6, "relation = rs-client, export.mode = prioritize"));
        List<RawPeer> receivers = List.of(rs.connect(4), rs.connect(5), rs.connect(6));
        Supplier<String> held = () -> receivers.stream()
                .map(peer -> peer.routes().paths(PREFIX))
                .toList()
                .toString();
        rs.connect(2).announce(PREFIX);
        await().until(held::get, "[[64502], [], [64502]]"::equals);
        RawPeer valid = rs.connect(3);
        valid.announce(PREFIX, 64510);
        await().until(held::get, "[[64502], [64503 64510], [64503 64510]]"::equals);
        valid.withdraw(PREFIX);
        await().until(held::get, "[[64502], [], [64502]]"::equals);
    }

    @Test
    void ourOwnRouteIsJudgedByTheOriginThatTheReceiverSees() {
        rs.write("own.csv", "ASN,IP Prefix,Max Length\nAS64500,10.0.0.0/8,8\nAS1,198.51.100.0/24,24");
        rs.start("rpki.files = own.csv, originate = [\"10.0.0.0/8\", \"198.51.100.0/24\"]\n"
                + neighbor(2, "relation = peer, export.mode = drop"));
        assertThat(rs.connect(2).routes().all().keySet())
                .map(nlri -> nlri.prefix().toString())
                .containsExactly("10.0.0.0/8");
    }

    @Test
    void aDepreferredLeakHasPreferenceZeroAndTheShutdownMark() {
        rs.start(rpki() + neighbor(2, "relation = customer, import.aspa = deprefer") + INTERNAL.formatted(3));
        RawPeer inside = rs.connect(3, 64500, "", Dialect.PLAIN);
        rs.connect(2).announce(PREFIX, 64511);
        Attributes route = await().until(() -> inside.routes().get(PREFIX), Objects::nonNull);
        assertThat(route.localPref()).isZero();
        assertThat(Community.GRACEFUL_SHUTDOWN.isIn(route)).isTrue();
    }

    @Test
    void aRouteThatLosesItsPrivateOriginIsJudgedByTheNewOneAndFollowsItsRoa() {
        String configuration =
                "rpki.files = roas.csv, defaults.export.mode = drop\n" + neighbor(2, "relation = customer")
                        + neighbor(3, "relation = peer, remove-private-as = true") + neighbor(4, "relation = peer");
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS64502,198.51.100.0/24,24");
        rs.start(configuration);
        RawPeer stripped = rs.connect(3);
        rs.connect(2).announce(PREFIX, 65000);
        await().until(() -> stripped.routes().paths(PREFIX).equals(List.of("64500 64502")));
        assertThat(rs.connect(4).routes().size()).isZero();
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS1,198.51.100.0/24,24");
        rs.reload(configuration);
        await().until(() -> stripped.routes().size() == 0);
    }

    @Test
    void theFirstDataTagsEachRouteOnceAndRightly() {
        String neighbors = members(2) + neighbor(3, "relation = rs-client, export.tags = large");
        rs.start(neighbors);
        RawPeer receiver = rs.connect(3);
        RawPeer sender = rs.connect(2);
        int routes = 20_000;
        IntStream.range(0, routes).forEach(i -> sender.announce("10.%s.%s.0/24".formatted(i >> 8, i & 255)));
        await().until(() -> receiver.routes().size() == routes);
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS1,10.0.0.0/8,8");
        rs.reload(neighbors + "rpki.files = roas.csv");
        await().until(() -> receiver.routes().all().values().stream().allMatch(Community.large(64500, 8097, 2)::isIn));
        assertThat(receiver.routes().changes()).isEqualTo(2 * routes);
    }
}
