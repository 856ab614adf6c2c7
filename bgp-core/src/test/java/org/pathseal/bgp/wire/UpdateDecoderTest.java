package org.pathseal.bgp.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.testing.Wire;

class UpdateDecoderTest {
    private static final String PATH = Wire.asPath(64501);
    private static final String HOP = Wire.nextHop("192.0.2.9");
    private static final String BASE = Wire.ORIGIN_IGP + PATH + HOP;
    private static final String NLRI = "18 c63364";
    private static final String V6_HOP = Wire.address("2001:db8::9");
    private static final String SIGNATURE = "00".repeat(20) + "0002 abcd";
    private static final Dialect SIGNED = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, 4096);

    private static Update decode(byte[] message) throws ProtocolException {
        return new UpdateDecoder().decode(message, 0, Dialect.PLAIN, Relation.PEER);
    }

    private static String outcome(byte[] message, Dialect dialect, Relation relation) {
        try {
            Update update = new UpdateDecoder().decode(message, 0, dialect, relation);
            return !update.refused().isEmpty() ? "withdraw" : update.fault() != null ? "discard" : "accept";
        } catch (ProtocolException e) {
            return "reset " + e.notification().code() + "/" + e.notification().subcode();
        }
    }

    static Stream<Arguments> rfc7606() {
        return Stream.of(
                Arguments.of("nothing wrong", BASE, "accept"),
                Arguments.of("7.1 ORIGIN value", "40010103" + PATH + HOP, "withdraw"),
                Arguments.of("7.1 ORIGIN length", "4001020000" + PATH + HOP, "withdraw"),
                Arguments.of("3c flags", "c0010100" + PATH + HOP, "withdraw"),
                Arguments.of("3d no ORIGIN", PATH + HOP, "withdraw"),
                Arguments.of("3d no AS_PATH", Wire.ORIGIN_IGP + HOP, "withdraw"),
                Arguments.of("3d no NEXT_HOP", Wire.ORIGIN_IGP + PATH, "withdraw"),
                Arguments.of("7.2 segment type", Wire.ORIGIN_IGP + "400206 0501 00000001" + HOP, "withdraw"),
                Arguments.of("7.2 overrun", Wire.ORIGIN_IGP + "400206 0202 00000001" + HOP, "withdraw"),
                Arguments.of("7.2 underrun", Wire.ORIGIN_IGP + "400207 0201 00000001 02" + HOP, "withdraw"),
                Arguments.of("7.2 empty segment", Wire.ORIGIN_IGP + "400202 0200" + HOP, "withdraw"),
                Arguments.of("RFC 7607 AS 0", Wire.ORIGIN_IGP + Wire.asPath(64501, 0) + HOP, "withdraw"),
                Arguments.of("RFC 5065 segment", Wire.ORIGIN_IGP + "400206 0301 00000001" + HOP, "withdraw"),
                Arguments.of("7.3 length", Wire.ORIGIN_IGP + PATH + "400305 c000020900", "withdraw"),
                Arguments.of("zero next hop", Wire.ORIGIN_IGP + PATH + Wire.nextHop("0.0.0.0"), "withdraw"),
                Arguments.of("multicast next hop", Wire.ORIGIN_IGP + PATH + Wire.nextHop("224.0.0.5"), "withdraw"),
                Arguments.of("7.4 MED", BASE + "800403 000000", "withdraw"),
                Arguments.of("7.5 LOCAL_PREF from outside", BASE + "400501 00", "accept"),
                Arguments.of("7.6 ATOMIC_AGGREGATE", BASE + "400601 00", "discard"),
                Arguments.of("7.7 AGGREGATOR", BASE + "c00706 0001 c0000209", "discard"),
                Arguments.of("RFC 7607 AGGREGATOR", BASE + "c00708 00000000 c0000209", "discard"),
                Arguments.of("7.8 COMMUNITIES", BASE + "c00803 000000", "withdraw"),
                Arguments.of("7.8 no COMMUNITIES", BASE + "c00800", "withdraw"),
                Arguments.of("7.9 ORIGINATOR_ID from outside", BASE + "800901 00", "accept"),
                Arguments.of("7.14 extended", BASE + "c01004 00000000", "withdraw"),
                Arguments.of("7.15 IPv6 extended", BASE + "c01904 00000000", "withdraw"),
                Arguments.of("RFC 8092 large", BASE + "c02004 00000000", "withdraw"),
                Arguments.of("RFC 9234 OTC", BASE + "c02302 0000", "withdraw"),
                Arguments.of("3g repeat", BASE + "40010109", "discard"),
                Arguments.of("3g repeated MP_UNREACH", BASE + "800f03000201 800f03000201", "reset 3/1"),
                Arguments.of("3h the stronger wins", BASE + "400601 00 c00803 000000", "withdraw"),
                Arguments.of("4 overrun", BASE + "c00808 00000000", "withdraw"),
                Arguments.of("4 leftover", BASE + "c008", "withdraw"),
                Arguments.of("3j MP_REACH cut short", BASE + "800e20 000201", "reset 3/1"),
                Arguments.of("5.3 short MP_UNREACH", BASE + "800f02 0002", "reset 3/9"),
                Arguments.of("5.3 MP flags", BASE + "c00f03 000201", "reset 3/4"),
                Arguments.of("5.3 IPv6 length", BASE + "800f04 000201 81", "reset 3/9"),
                Arguments.of("7.11 next hop length", BASE + "800e0a 000201 04 c0000209 00 00", "reset 3/9"),
                Arguments.of("RFC 8950 not negotiated", BASE + "800e16 000101 10" + V6_HOP + "00 00", "reset 3/9"),
                Arguments.of("another family", BASE + "800f03 001946", "discard"),
                Arguments.of("unknown well-known", BASE + "40c800", "reset 3/2"));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("rfc7606")
    void aFaultCostsWhatTheRfcSays(String name, String attributes, String cost) {
        assertThat(outcome(Wire.update("", attributes, NLRI), Dialect.PLAIN, Relation.PEER))
                .isEqualTo(cost);
    }

    @ParameterizedTest
    @ValueSource(strings = {"400501 00", "800901 00", "800a02 0000"})
    void insideTheAsItsOwnAttributesMustBeWellFormed(String attribute) {
        assertThat(outcome(Wire.update("", BASE + attribute, NLRI), Dialect.PLAIN, Relation.INTERNAL))
                .isEqualTo("withdraw");
    }

    @Test
    void routesThatCannotBeFoundCostTheSession() {
        assertThat(Stream.of(
                                Wire.update("", BASE, "21 c6336400 00"),
                                Wire.update("18 c633", "", ""),
                                Wire.message(2, "0009 0000"),
                                Wire.message(2, "0000 0009"),
                                Wire.update("", "c00803 000000", ""))
                        .map(message -> outcome(message, Dialect.PLAIN, Relation.PEER)))
                .containsExactly("reset 3/10", "reset 3/10", "reset 3/1", "reset 3/1", "reset 3/1");
    }

    @Test
    void attributesAreSortedAndUnknownOnesFollowTheirFlags() throws ProtocolException {
        Update update = decode(
                Wire.update("", "d0c80001aa 80c901bb" + HOP + PATH + "40050400000007" + Wire.ORIGIN_IGP, "17 c63365"));
        assertThat(update.announced().get(0).attributes().wire())
                .isEqualTo(Wire.bytes(Wire.ORIGIN_IGP + PATH + "e0c801aa"));
        assertThat(update.announced().get(0).nlri()).containsExactly(Nlri.of(Prefix.parse("198.51.100.0/23")));
    }

    @ParameterizedTest
    @CsvSource({
        "2001:db8::9, fe80::9, 2001:db8::9, fe80::9",
        "2001:db8::9, ::, 2001:db8::9,",
        "2001:db8::9, 2001:db8::9, 2001:db8::9,",
        "::, fe80::9, fe80::9, fe80::9"
    })
    void onlyATrueLinkLocalNextHopIsKept(String first, String second, String global, String linkLocal)
            throws ProtocolException {
        String reach =
                Wire.attribute(0x80, 14, "000201 20" + Wire.address(first) + Wire.address(second) + "00 20 20010db8");
        assertThat(decode(Wire.update("", Wire.ORIGIN_IGP + PATH + reach, ""))
                        .announced()
                        .get(0)
                        .attributes()
                        .nextHop())
                .isEqualTo(new NextHop(IpAddress.parse(global), linkLocal == null ? null : IpAddress.parse(linkLocal)));
    }

    static Stream<Arguments> securePaths() {
        String hop = "0008 01 00 0000fbf5";
        String block = "001b 01" + SIGNATURE;
        return Stream.of(
                Arguments.of(hop + block, "", "accept"),
                Arguments.of(hop + block + "001b 02" + SIGNATURE, "", "accept"),
                Arguments.of(hop + block, PATH, "withdraw"),
                Arguments.of(hop, "", "withdraw"),
                Arguments.of("0002 0003 01", "", "withdraw"),
                Arguments.of("0009 01 00 0000fbf5 00" + block, "", "withdraw"),
                Arguments.of(hop + "0003 01", "", "withdraw"),
                Arguments.of(hop + "001c 01" + SIGNATURE, "", "withdraw"),
                Arguments.of(hop + "001b 00" + SIGNATURE, "", "withdraw"),
                Arguments.of(hop + "001b ff" + SIGNATURE, "", "withdraw"),
                Arguments.of(hop + block + "0003 02", "", "withdraw"),
                Arguments.of(hop + block + "001b 02" + SIGNATURE + "001b 03" + SIGNATURE, "", "withdraw"),
                Arguments.of("0008 01 00 00000000" + block, "", "withdraw"));
    }

    @ParameterizedTest
    @MethodSource("securePaths")
    void aMalformedSecurePathIsAWithdrawal(String value, String more, String cost) {
        assertThat(outcome(signed(value, more, NLRI), SIGNED, Relation.PEER)).isEqualTo(cost);
    }

    @Test
    void aSignedUpdateNeedsNegotiationAndOnePrefix() {
        String value = "0008 01 00 0000fbf5 001b 01" + SIGNATURE;
        assertThat(outcome(signed(value, "", NLRI), Dialect.PLAIN, Relation.PEER))
                .isEqualTo("withdraw");
        assertThat(outcome(signed(value, "", NLRI + "08 0a"), SIGNED, Relation.PEER))
                .isEqualTo("withdraw");
    }

    private static byte[] signed(String value, String more, String nlri) {
        return Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + more
                        + Wire.attribute(0x80, 14, "000101 04 c0000209 00" + nlri)
                        + Wire.attribute(0x80, 33, value),
                "");
    }

    @Property(seed = "7606", tries = 3000)
    void whatSurvivesDamageCanBePassedOnCleanly(@ForAll long seed) throws ProtocolException {
        Random random = new Random(seed);
        byte[] message = random.nextBoolean()
                ? signed("0008 01 00 0000fbf5 001b 01" + SIGNATURE, "", NLRI)
                : Wire.update(
                        "08 0a",
                        BASE + "c00708 00000001 c0000209 c00804 00010002 c01106 020100030d40 800e1a 000201 10" + V6_HOP
                                + "00 20 20010db8",
                        NLRI);
        for (int flips = 1 + random.nextInt(3); flips > 0; flips--) {
            message[19 + random.nextInt(message.length - 19)] =
                    (byte) (random.nextBoolean() ? random.nextInt(256) : random.nextInt(36));
        }
        Dialect dialect = new Dialect(Family.ALL, random.nextInt(4) > 0, Set.of(), Family.ALL, false, 4096);
        if (outcome(message, dialect, Relation.PEER).startsWith("reset")) {
            return;
        }
        for (Update.Reach reach :
                new UpdateDecoder().decode(message, 0, dialect, Relation.PEER).announced()) {
            byte[] sent = UpdateTemplate.announcing(
                            reach.nlri().get(0).prefix().family(), reach.attributes(), Dialect.PLAIN)
                    .encode(reach.nlri());
            assertThat(decode(sent))
                    .isEqualTo(new Update(
                            List.of(),
                            List.of(new Update.Reach(reach.attributes().without(Attribute.BGPSEC_PATH), reach.nlri())),
                            List.of(),
                            null));
        }
    }
}
