package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.testing.Wire;

class CapabilitiesIT {
    @RegisterExtension
    final Lab lab = new Lab();

    /** An MRT record of an UPDATE from AS64999, since no daemon here can be made to send an attribute that it does not know. */
    private static byte[] recorded(byte[] update) {
        String body = "0000fde7 0000fbf4 0000 0001 c0000263 c0000201" + Wire.hex(update);
        return Wire.bytes("00000001 0010 0004 %08x".formatted(Wire.bytes(body).length) + body);
    }

    @Test
    void oldAndNewSpeakersEachGetWhatTheyCanRead() {
        Bird old = lab.bird(10, """
                router id 192.0.2.10; log stderr all; protocol device {}
                protocol static { ipv4; route 10.10.0.0/16 blackhole { bgp_path.prepend(4200000010); }; }
                protocol bgp { local as 64510; neighbor 192.0.2.1 as 64500; enable as4 off; ipv4 { import all; export where source = RTS_STATIC; }; }
                """);
        String communities = IntStream.range(0, 400)
                .mapToObj("bgp_large_community.add((1, 2, %d));"::formatted)
                .collect(Collectors.joining());
        Bird modern = lab.bird(11, """
                router id 192.0.2.11; log stderr all; protocol device {}
                protocol static { ipv4; route 10.11.0.0/16 blackhole; route 10.12.0.0/16 blackhole { %s }; }
                protocol bgp {
                  local as 4200000011; neighbor 2001:db8::1 as 64500; enable extended messages;
                  ipv4 { extended next hop; import all; export where source = RTS_STATIC; };
                }
                """.formatted(communities));
        Frr frr = lab.frr(20, """
                router bgp 64520
                 bgp router-id 192.0.2.20
                 no bgp ebgp-requires-policy
                 neighbor 2001:db8::1 remote-as 64500
                 neighbor 2001:db8::1 capability extended-nexthop
                 neighbor 2001:db8::1 extended-optional-parameters
                """);
        Pathseal router = lab.pathseal(1, """
                router { asn = 64500, id = 192.0.2.1 }
                defaults { relation = customer, families = ipv4 }
                neighbors {
                  old { address = 192.0.2.10, asn = 64510, export.strip-attributes = [201] }
                  modern { address = "2001:db8::11", asn = 4200000011 }
                  frr { address = "2001:db8::20", asn = 64520, next-hop-keep = true, capabilities.extended-parameters = true }
                  recording { address = 127.0.1.0/24, asn = any }
                }
                """);

        assertThat(old.awaitRoute("10.11.0.0/16"))
                .contains("BGP.as_path: 64500 4200000011\n", "BGP.next_hop: 192.0.2.1\n");
        assertThat(modern.awaitRoute("10.10.0.0/16"))
                .contains("BGP.as_path: 64500 64510 4200000010\n", "BGP.next_hop: 2001:db8::1\n");
        assertThat(router.neighbor("old").get("capabilities").texts()).doesNotContain("four-octet-as");
        assertThat(Frr.nextHop(frr.awaitPath("10.11.0.0/16"))).isEqualTo("2001:db8::11");
        assertThat(frr.awaitPath("10.12.0.0/16").toString())
                .as("a message of over 4096 octets")
                .contains("1:2:399");
        assertThat(old.route("10.12.0.0/16")).isEmpty();

        String attributes = Wire.ORIGIN_IGP + Wire.asPath(64999) + Wire.nextHop("192.0.2.99") + "c0c801aa c0c901bb";
        router.host.write("unknown.mrt", recorded(Wire.update("", attributes, Wire.prefix("10.99.0.0/16"))));
        router.host.start("replay", "exec " + Pathseal.COMMAND + "replay unknown.mrt");
        assertThat(modern.awaitRoute("10.99.0.0/16")).contains("BGP.c8 [t]: aa", "BGP.c9 [t]: bb");
        assertThat(old.awaitRoute("10.99.0.0/16")).contains("BGP.c8 [t]: aa").doesNotContain("BGP.c9");
        assertThat(Frr.nextHop(frr.awaitPath("10.99.0.0/16")))
                .as("in place of the replay's loopback address")
                .isEqualTo("2001:db8::1");
        assertThat(router.json("show neighbors").items())
                .allMatch(neighbor -> neighbor.get("establishments").number() == 1);
    }
}
