package org.pathseal.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Outgoing;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.Routes;

/** Next hops on a host with two links, whatever the machine that runs the test has. */
class NeighborhoodTest {
    private static final HostNetwork HOST = new HostNetwork(List.of(
            address("lan", "192.0.2.1", 24),
            address("lan", "2001:db8::1", 64),
            address("wan", "198.51.100.1", 24),
            address("wan", "2001:db8:f::1", 64)));
    private static final String NEIGHBORS = """
            router { asn = 64500, id = 192.0.2.1 }
            defaults { relation = rs-client, families = [ipv4, ipv6] }
            neighbors {
              v4 { address = 192.0.2.10, asn = 1 }
              v6 { address = "2001:db8::20", asn = 2 }
              wan4 { address = 198.51.100.30, asn = 3 }
              wan6 { address = "2001:db8:f::40", asn = 4, relation = customer, next-hop-keep = true }
              away { address = 203.0.113.50, asn = 5, multihop = 3 }
            }
            """;

    @TempDir
    Path directory;

    private Settings settings;

    private static HostNetwork.Address address(String link, String text, int length) {
        return new HostNetwork.Address(link, IpAddress.parse(text), Prefix.of(IpAddress.parse(text), length));
    }

    @BeforeEach
    void read() throws IOException {
        settings = new SettingsReader(Files.writeString(directory.resolve("p.conf"), NEIGHBORS), HOST).read();
    }

    private SessionSettings entry(String name) {
        return settings.speaker().sessions().stream()
                .filter(entry -> entry.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    private NeighborPolicy policy(String name) {
        return settings.speaker().routing().neighbors().get(entry(name).addresses());
    }

    private Announcement route(String from, NextHop nextHop) {
        SessionSettings entry = entry(from);
        return new Announcement(
                Prefix.parse(nextHop.address().family() == Family.IPV4 ? "11.0.0.0/8" : "2a00::/16"),
                Routes.attributes(String.valueOf(entry.asn())).withNextHop(nextHop),
                Routes.peer(
                        entry.addresses().address().toString(),
                        entry.asn(),
                        entry.offer().relation(),
                        64500));
    }

    @ParameterizedTest
    @CsvSource({
        "v4, 2001:db8::10, ",
        "v4, 2001:db8::20, next-hop",
        "v4, 2001:db8::1, next-hop-ours",
        "v4, 2001:db8:dead::1, next-hop",
        "v6, 192.0.2.20, ",
        "v6, 192.0.2.10, next-hop",
        "v6, 169.254.0.1, next-hop",
        "away, 2001:db8:dead::1, ",
        "away, 2001:db8::20, next-hop",
        "wan6, 2001:db8::1, next-hop-ours",
        "wan6, 198.51.100.1, next-hop-ours",
        "wan6, ::ffff:198.51.100.1, next-hop-ours",
        "wan6, ::ffff:127.0.0.1, next-hop-loopback",
        "wan6, 2001:db8:f::41, "
    })
    void aNextHopOfTheOtherFamilyIsJudgedByWhatIsKnownOfTheLink(String from, String nextHop, String reason) {
        Reason rejection = policy(from)
                .imports()
                .apply(route(from, NextHop.of(IpAddress.parse(nextHop))), 0, Recorder.OFF)
                .rejection();
        assertThat(rejection == null ? null : rejection.code()).isEqualTo(reason);
    }

    @ParameterizedTest
    @CsvSource({"v4, v6, true", "v6, v4, true", "v4, wan4, false", "v6, wan6, false", "v4, away, false"})
    void aLinkLocalAddressStaysOnItsLink(String from, String to, boolean kept) {
        Announcement received = route(from, new NextHop(IpAddress.parse("2001:db8::20"), IpAddress.parse("fe80::20")));
        Outgoing sent = new ExportFilter(
                        policy(to).exports(), Dialect.PLAIN.only(Family.IPV6), IpAddress.parse("192.0.2.1"), false, 0)
                .apply(new Route(received.prefix(), received.peer(), 0, 1, received.attributes(), 0), 0, Recorder.OFF);
        assertThat(sent.attributes().nextHop().linkLocal() != null).isEqualTo(kept);
    }
}
