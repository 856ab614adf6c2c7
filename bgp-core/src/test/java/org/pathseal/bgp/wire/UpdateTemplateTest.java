package org.pathseal.bgp.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.testing.HeldRoutes;
import org.pathseal.testing.Routes;
import org.pathseal.testing.Wire;

class UpdateTemplateTest {
    private static final Dialect TWO_OCTET = new Dialect(Family.ALL, false, Set.of(), Set.of(), false, 4096);
    private static final List<Nlri> V4 = List.of(new Nlri(Prefix.parse("198.51.100.0/24"), 7));
    private static final List<Nlri> V6 = List.of(Nlri.of(Prefix.parse("2001:db8::/32")));
    private static final String HOP = Wire.nextHop("192.0.2.250");

    @Test
    void ipv4UsesThePlainFields() {
        assertThat(UpdateTemplate.announcing(Family.IPV4, Routes.attributes("1 2", "1:2"), Dialect.PLAIN)
                        .encode(V4))
                .isEqualTo(Wire.update("", Wire.ORIGIN_IGP + Wire.asPath(1, 2) + HOP + "c00804 00010002", "18 c63364"));
    }

    @Test
    void multiprotocolAttributesComeFirst() {
        Attributes route = Routes.attributes("1")
                .withNextHop(new NextHop(IpAddress.parse("2001:db8::9"), IpAddress.parse("fe80::9")));
        assertThat(UpdateTemplate.announcing(Family.IPV6, route, Dialect.PLAIN).encode(V6))
                .isEqualTo(Wire.update(
                        "",
                        "800e2a 000201 20" + Wire.address("2001:db8::9") + Wire.address("fe80::9") + "00 20 20010db8"
                                + Wire.ORIGIN_IGP + Wire.asPath(1),
                        ""));
        assertThat(UpdateTemplate.withdrawing(Family.IPV6, Dialect.PLAIN).encode(V6))
                .isEqualTo(Wire.update("", "800f08 000201 20 20010db8", ""));
    }

    @Test
    void addPathPutsTheIdentifierInFront() {
        Dialect addPath = new Dialect(Family.ALL, true, Family.ALL, Set.of(), false, 4096);
        assertThat(UpdateTemplate.withdrawing(Family.IPV4, addPath).encode(V4))
                .isEqualTo(Wire.update("00000007 18 c63364", "", ""));
    }

    @Test
    void aTwoOctetSpeakerGetsAsTransAndTheAs4Attributes() throws ProtocolException {
        Attributes route = Routes.attributes("1 200000").with(Attribute.AGGREGATOR, Wire.bytes("00030d40 c0000209"));
        byte[] message = Wire.update(
                "",
                Wire.ORIGIN_IGP + "400206 0202 0001 5ba0" + HOP
                        + "c00706 5ba0 c0000209 c0110a 0202 00000001 00030d40 c01208 00030d40 c0000209",
                "18 c63364");
        assertThat(UpdateTemplate.announcing(Family.IPV4, route, TWO_OCTET).encode(V4))
                .isEqualTo(message);
        assertThat(new UpdateDecoder()
                        .decode(message, 0, TWO_OCTET, Relation.PEER)
                        .announced()
                        .get(0)
                        .attributes())
                .isEqualTo(route);
    }

    @ParameterizedTest
    @CsvSource({
        "400208 0203 0007 0008 5ba0 c01106 0201 00030d40, 7 8 200000",
        "400204 0201 5ba0 c0110a 0202 00000001 00030d40, 23456",
        "400206 0202 0007 5ba0 c01106 0201 00030d40 c00706 0007 c0000209 c01208 00030d40 c0000209, 7 23456",
        "400206 0202 0007 5ba0 c0110c 0301 00000009 0201 00030d40, 7 200000",
        "400206 0202 0007 5ba0 c01105 0201 000300, 7 23456"
    })
    void theAs4PathIsMergedAsRfc6793Says(String attributes, String path) throws ProtocolException {
        Update update = new UpdateDecoder()
                .decode(Wire.update("", Wire.ORIGIN_IGP + HOP + attributes, "08 0a"), 0, TWO_OCTET, Relation.PEER);
        assertThat(update.announced().get(0).attributes().path()).hasToString(path);
    }

    @ParameterizedTest
    @EnumSource(Family.class)
    void manyPrefixesFillMessagesUpToTheLimit(Family family) {
        List<Nlri> all = IntStream.range(0, 3000)
                .mapToObj(i -> Nlri.of(new Prefix(family, (long) i << 40, 0, 24)))
                .toList();
        Attributes route = Routes.attributes("1")
                .withNextHop(NextHop.of(IpAddress.parse(family == Family.IPV4 ? "192.0.2.9" : "2001:db8::9")));
        byte[] messages =
                UpdateTemplate.announcing(family, route, Dialect.PLAIN).encode(all);
        HeldRoutes held = new HeldRoutes(Dialect.PLAIN, Relation.PEER);
        for (int at = 0; at < messages.length; at += Messages.length(messages, at)) {
            held.apply(messages, at);
        }
        assertThat(Messages.length(messages, 0)).isBetween(4093, 4096);
        assertThat(held.faults()).isEmpty();
        assertThat(held.all().keySet()).isEqualTo(Set.copyOf(all));
    }

    @Test
    void endOfRibIsKnownInEveryEncoding() {
        assertThat(Messages.endOfRib(Family.IPV6)).isEqualTo(Wire.update("", "800f03 000201", ""));
        assertThat(Messages.endOfRib(Wire.update("", "900f0003 000201", ""), 0)).isEqualTo(Family.IPV6);
        assertThat(Messages.endOfRib(Wire.update("", "", ""), 0)).isEqualTo(Family.IPV4);
        assertThat(Messages.endOfRib(Wire.update("", "800f04 000201 00", ""), 0))
                .isNull();
        assertThat(Messages.endOfRib(Wire.update("00", "", ""), 0)).isNull();
    }
}
