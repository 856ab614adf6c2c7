package org.pathseal.rov;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.Prefix;

class AuditTest {
    /** The first rows are the example of RFC 9319 section 3. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "192.168.0.0/16 | 24 | 192.168.0.0/16 192.168.225.0/24 | 192.168.0.0/24 true [192.168.0.0/16, 192.168.225.0/24]",
                "192.168.0.0/16 | 16 | 192.168.0.0/16 192.168.225.0/24 | ''",
                "10.0.0.0/23 | 24 | 10.0.0.0/24 10.0.1.0/24 | ''",
                "10.0.0.0/23 | 24 | 10.0.0.0/24 10.0.1.0/25 | 10.0.1.0/24 false [10.0.0.0/24]",
                "10.0.0.0/22 | 24 | 10.0.2.0/23 10.0.2.0/24 | 10.0.3.0/24 true [10.0.2.0/23, 10.0.2.0/24]",
                "10.0.1.0/24 | 24 | 10.0.0.0/16 | 10.0.1.0/24 true []",
                "10.0.0.0/16 | 24 | 11.0.0.0/16 | ''",
                "2001:db8::/64 | 65 | 2001:db8::/64 2001:db8::/65 | 2001:db8:0:0:8000::/65 true [2001:db8::/64, 2001:db8::/65]",
                "::/0 | 128 | ::/0 | ::/128 true [::/0]"
            })
    void aRoaIsLooseIfSomeLongestPrefixOfItIsNotAnnounced(String roa, int maxLength, String routes, String expected) {
        Audit audit = new Audit();
        Stream.of(routes.split(" ")).forEach(route -> audit.add(Prefix.parse(route), 64496));
        audit.add(Prefix.parse(roa), 64511);
        assertThat(audit.findings(VrpTable.of(List.of(new Vrp(Prefix.parse(roa), maxLength, 64496))))
                        .map(found -> found.example() + " " + found.subPrefix() + " " + found.minimal())
                        .collect(Collectors.joining()))
                .isEqualTo(expected);
    }
}
