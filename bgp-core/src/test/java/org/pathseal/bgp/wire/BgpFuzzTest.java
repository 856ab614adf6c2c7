package org.pathseal.bgp.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Relation;
import org.pathseal.testing.Corpus;
import org.pathseal.testing.Wire;

/** The first octet chooses the dialect and the relation, the second the type, and the rest is the body. */
public class BgpFuzzTest {
    private static final UpdateDecoder DECODER = new UpdateDecoder();

    public static List<byte[]> seeds() {
        String route = Wire.ORIGIN_IGP + Wire.asPath(64501, 70000);
        String usual = route + Wire.nextHop("192.0.2.1")
                + "c00804 ffff0001 c0200c 000000010000000200000003 c00708 00000001c0000201 c02304 00000001 e06302 0102";
        String reach = Wire.attribute(
                0x80, 14, "000201 20" + Wire.address("2001:db8::1") + Wire.address("fe80::1") + "00 2020010db8");
        String signed = Wire.attribute(0x90, 33, "0008 0100 0000fbf5 001b 01" + "ab".repeat(20) + "0002 3000");
        return Stream.of(
                        Map.entry("01", Wire.update("080b", usual, "18c00002")),
                        Map.entry("03", Wire.update("", usual, "0000000118c00002")),
                        Map.entry(
                                "11",
                                Wire.update(
                                        "", route + reach + "800904 01010101 800a04 02020202 800f04 000201 00", "")),
                        Map.entry("05", Wire.update("", Wire.ORIGIN_IGP + reach + signed, "")),
                        Map.entry(
                                "00",
                                Wire.update(
                                        "",
                                        Wire.ORIGIN_IGP
                                                + "400206 0202 fbf5 5ba0 400304 c0000201 c01106 0201 00011170 c00706 5ba0c0000201 c01208 00011170c0000201",
                                        "080a")),
                        Map.entry(
                                "01",
                                Wire.open(
                                        64501,
                                        90,
                                        "192.0.2.1",
                                        Wire.usualCapabilities(64501)
                                                + "4006 4078 00010180 4504 00010103 070308 0001 090102")),
                        Map.entry("01", Wire.message(3, "0609 0602 03 616263")),
                        Map.entry("01", Wire.message(5, "0001 01 01")))
                .map(seed ->
                        Wire.bytes(seed.getKey() + Wire.hex(seed.getValue()).substring(36)))
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        if (input.length < 2) {
            return;
        }
        byte[] message = Messages.frame(input[1] & 0xff, Arrays.copyOfRange(input, 2, input.length));
        try {
            Messages.checkHeader(message, 0, Messages.MAX_EXTENDED_LENGTH);
            switch (input[1]) {
                case Messages.OPEN ->
                    assertThat(Open.decode(message).toString()).isNotEmpty();
                case Messages.NOTIFICATION ->
                    assertThat(Notification.decode(message).toString()).doesNotContain("\n", "\u001b");
                case Messages.ROUTE_REFRESH -> RouteRefresh.decode(message, true);
                case Messages.UPDATE ->
                    DECODER.decode(
                                    message,
                                    0,
                                    dialect(input[0]),
                                    (input[0] & 16) == 0 ? Relation.PEER : Relation.INTERNAL)
                            .announced()
                            .forEach(BgpFuzzTest::passOn);
                default -> assertThat(message).hasSize(Messages.HEADER);
            }
        } catch (ProtocolException refused) {
            assertThat(refused.notification().encode().length).isLessThanOrEqualTo(Messages.MAX_LENGTH);
        }
    }

    private static Dialect dialect(int bits) {
        return new Dialect(
                Family.ALL,
                (bits & 5) != 0,
                (bits & 2) == 0 ? Set.of() : Family.ALL,
                (bits & 4) == 0 ? Set.of() : Family.ALL,
                true,
                Messages.MAX_EXTENDED_LENGTH);
    }

    /** Whatever we accept must be well formed when we send it on. */
    private static void passOn(Update.Reach reach) {
        Nlri nlri = reach.nlri().get(0);
        for (Dialect dialect : List.of(dialect(0), dialect(1), dialect(7))) {
            try {
                UpdateTemplate template =
                        UpdateTemplate.announcing(nlri.prefix().family(), reach.attributes(), dialect);
                if (template.fits(nlri.prefix(), 0)) {
                    Update again = DECODER.decode(template.encode(List.of(nlri)), 0, dialect, Relation.INTERNAL);
                    assertThat(again.fault()).isNull();
                    assertThat(again.announced().get(0).nlri().get(0).prefix()).isEqualTo(nlri.prefix());
                }
            } catch (ProtocolException e) {
                throw new AssertionError(e);
            }
        }
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        Corpus.replay(getClass(), seeds(), BgpFuzzTest::fuzzerTestOneInput);
    }
}
