package org.pathseal.drafts.dns;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

class CidrNamesTest {
    /** The IPv4 names are those of the draft's section 6.3 and appendix B. */
    @ParameterizedTest
    @CsvSource({
        "129.82.0.0/16, m.82.129.in-addr.arpa.",
        "129.82.0.0/18, 0.0.m.82.129.in-addr.arpa.",
        "129.82.64.0/18, 1.0.m.82.129.in-addr.arpa.",
        "129.82.128.0/18, 0.1.m.82.129.in-addr.arpa.",
        "129.82.192.0/18, 1.1.m.82.129.in-addr.arpa.",
        "216.17.128.0/17, 1.m.17.216.in-addr.arpa.",
        "0.0.0.0/0, m.in-addr.arpa.",
        "192.0.2.255/32, m.255.2.0.192.in-addr.arpa.",
        "2002:1488::/32, m.8.8.4.1.2.0.0.2.ip6.arpa.",
        "2001:db8:4000::/34, 1.0.m.8.b.d.0.1.0.0.2.ip6.arpa.",
        "::a800:0:0:0/69, 1.m.a.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.0.ip6.arpa."
    })
    void aPrefixHasItsName(String prefix, String name) {
        assertThat(CidrNames.of(Prefix.parse(prefix))).isEqualTo(name);
    }

    @Test
    void wildcardsCoverTheMoreSpecificsAndNoOtherPrefix() {
        Random random = new Random(65401);
        for (int round = 0; round < 5000; round++) {
            Prefix prefix = Prefix.of(IpAddress.v4(10 << 24 | random.nextInt(64) << 18), 8 + random.nextInt(9));
            Prefix other = Prefix.of(IpAddress.v4(10 << 24 | random.nextInt(64) << 18), 8 + random.nextInt(12));
            String asked = CidrNames.of(other);
            assertThat(CidrNames.upTo(prefix, 19).stream()
                            .anyMatch(name ->
                                    name.equals(asked) || (name.startsWith("*") && asked.endsWith(name.substring(1)))))
                    .as("%s for %s", prefix, other)
                    .isEqualTo(prefix.covers(other));
        }
    }

    @Test
    void zoneLinesHoldTheDraftsThirdExample() {
        assertThat(ZoneLines.of(
                        Prefix.parse("129.82.0.0/16"),
                        List.of(Asn.parse("3.421")),
                        18,
                        Instant.parse("2013-07-15T12:00:00Z")))
                .startsWith("m.82.129.in-addr.arpa. IN TYPE65401 \\# 10 000301a5001251e3e440 ; SRO AS197029")
                .endsWith("; 82.129.in-addr.arpa. IN TYPE65400 \\# 4 51e3e440");
    }
}
