package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.RawPeer;

class ActionCommunityTest {
    private static final String PREFIX = "11.0.0.0/24";
    private static final String MEMBERS = TestDaemon.members(2, 3)
            + "neighbors.n4 { address = 127.0.0.4, asn = 4200000004, relation = rs-client, community-asn = 65004 }\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    /** What the 2-octet and the 4-octet member get: the path's length and the communities, or a dash for nothing. */
    private static final String CASES = """
    0:64503                         | -            | 1
    0:65004                         | 1            | -
    RS:0:4200000004                 | 1            | -
    0:SHORT                         | -            | -
    RS:0:0 SHORT:65004              | -            | 1
    0:SHORT RS:1:64503              | 1            | -
    RS:0:64503 RS:1:64503           | -            | 1
    0:0                             | 1            | 1
    65501:SHORT                     | 2            | 2
    65502:SHORT RS:103:0            | 4            | 4
    RS:103:0 65511:64503            | 2            | 4
    65513:65004                     | 1            | 4
    RS:102:4200000004               | 1            | 3
    65281:64503                     | 1 65535:65281 | 1
    RS:65281:0 RS:101:4200000004    | 1 65535:65281 | 2 65535:65281
    65282:65004                     | 1            | 1 65535:65282
    65501:7 7:0:64503 RS:104:0      | 1 65501:7 7:0:64503 RS:104:0 | 1 65501:7 7:0:64503 RS:104:0
    """;

    @ParameterizedTest
    @CsvSource({"64500, 64500, ''", "4200000000, 64999, router.community-asn = 64999"})
    void eachCommunityDoesWhatItSaysAndIsRemoved(String server, String shortAsn, String setting) {
        rs.start(MEMBERS + "router.asn = " + server + "\n" + setting);
        RawPeer sender = rs.connect(2);
        List<RawPeer> receivers = List.of(rs.connect(3), rs.connect(4, (int) 4_200_000_004L, "", Dialect.PLAIN));
        int marker = 0;
        for (String line :
                CASES.replace("RS", server).replace("SHORT", shortAsn).lines().toList()) {
            String[] fields = line.strip().split(" *\\| *");
            TestDaemon.announce(sender, PREFIX, fields[0]);
            String later = "12.0." + marker++ + ".0/24";
            sender.announce(later);
            await().untilAsserted(() -> {
                assertThat(receivers).allMatch(receiver -> receiver.routes().get(later) != null);
                assertThat(receivers.stream()
                                .map(receiver -> describe(receiver.routes().get(PREFIX))))
                        .as(fields[0])
                        .containsExactly(fields[1], fields[2]);
            });
        }
    }

    private static String describe(Attributes route) {
        return route == null
                ? "-"
                : route.path().length()
                        + Stream.of(Community.Kind.values())
                                .flatMap(kind -> kind.in(route).stream())
                                .map(community -> " " + community)
                                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "router.community-asn = 64999 | only for a route server with a 4-octet AS",
                "neighbors.n2.community-asn = 65002 | only for a neighbor with a 4-octet AS",
                "neighbors.n2 { asn = 4200000002, community-asn = 65004 } | 65004 already stands for another AS",
                "neighbors.n2.asn = 65004 | 65004 already stands for another AS"
            })
    void anAmbiguousNumberIsRefused(String setting, String message) {
        assertThatThrownBy(() -> rs.start(MEMBERS + setting)).hasMessageContaining(message);
    }
}
