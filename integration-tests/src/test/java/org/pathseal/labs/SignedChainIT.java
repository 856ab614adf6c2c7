package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.input.Json;
import org.pathseal.testing.Wire;

/**
 * AS64501, a route server, the confederation AS64502 of two members, and AS64503, each a daemon on its own address of
 * one host. BIRD and FRR hang off the far end.
 */
class SignedChainIT {
    private static final List<String> PREFIXES = List.of("198.51.100.0/24", "2001:db8:100::/48");

    @RegisterExtension
    final Lab lab = new Lab();

    private Host host;

    private void start(int number, String keyOf, String configuration) {
        host.write(number + ".conf", """
                router.id = 192.0.2.%d, listen = ["192.0.2.%1$d"], control.socket = %1$d.sock
                bgpsec.key = %s/router.pem
                rpki.slurm = [64500/slurm.json, 64501/slurm.json, 64502/slurm.json, 64503/slurm.json, 65001/slurm.json]
                defaults { local-address = 192.0.2.%1$d, families = [ipv4, ipv6], next-hop.ipv6 = "2001:db8::%1$d" }
                """.formatted(number, keyOf) + configuration);
        host.start("daemon" + number, "exec " + Pathseal.COMMAND + "run -c " + number + ".conf");
    }

    /** FRR sends routes back, and those are rejected as loops. */
    private List<Json> routes(int number) {
        return Json.parse(host.run(Pathseal.COMMAND + "show routes --best --json -s " + number + ".sock"))
                .items();
    }

    @Test
    void signedRoutesCrossARouteServerAndAConfederation() {
        host = new Pathseal(lab.host(1)).host;
        host.run("for n in 2 3 4 5; do ip address add 192.0.2.$n/24 dev eth0; done");
        host.run("for asn in 64500 64501 64502 64503 65001; do " + Pathseal.COMMAND
                + "keys generate --asn $asn --out $asn; done");
        host.start("capture", "exec dumpcap -i lo -f \"tcp port 179\" -w /tmp/bgp.pcapng");
        await().until(() -> host.log("capture").contains("File:"));
        start(1, "64501", """
                router.asn = 64501, originate = ["198.51.100.0/24", "2001:db8:100::/48"]
                policies.twice = [{ set.prepend = 1 }]
                neighbors.rs { address = 192.0.2.2, asn = 64500, relation = route-server, export.policy = twice }
                """);
        start(2, "64500", """
                router.asn = 64500, defaults { relation = rs-client, bgpsec.require = true, import.bgpsec = drop }
                neighbors { a { address = 192.0.2.1, asn = 64501 }, b { address = 192.0.2.3, asn = 64502 } }
                """);
        start(3, "65001", """
                router { asn = 65001, confederation { id = 64502, members = [65001, 65002] } }
                neighbors { rs { address = 192.0.2.2, asn = 64500, relation = route-server }, inner { address = 192.0.2.4, asn = 65002 } }
                """ + borderKey());
        start(4, "64502", """
                router { asn = 65002, confederation { id = 64502, members = [65001, 65002] } }
                neighbors { inner { address = 192.0.2.3, asn = 65001 }, down { address = 192.0.2.5, asn = 64503, relation = customer } }
                """ + borderKey());
        start(5, "64503", """
                router.asn = 64503, defaults.relation = customer
                neighbors {
                  up { address = 192.0.2.4, asn = 64502, relation = provider }
                  bird { address = 192.0.2.10, asn = 64510 }
                  frr { address = 192.0.2.20, asn = 64520 }
                }
                """);
        Bird bird = lab.bird(10, """
                router id 192.0.2.10; log stderr all; protocol device {}
                protocol bgp { local as 64510; neighbor 192.0.2.5 as 64503; ipv4 { import all; export none; }; ipv6 { import all; export none; }; }
                """);
        Frr frr = lab.frr(20, """
                router bgp 64520
                 bgp router-id 192.0.2.20
                 no bgp ebgp-requires-policy
                 neighbor 192.0.2.5 remote-as 64503
                 address-family ipv6 unicast
                  neighbor 192.0.2.5 activate
                """);

        for (String prefix : PREFIXES) {
            assertThat(bird.awaitRoute(prefix))
                    .contains("BGP.as_path: 64503 64502 64501 64501\n")
                    .doesNotContain("BGP.21");
            assertThat(Frr.asPath(frr.awaitPath(prefix))).isEqualTo("64503 64502 64501 64501");
        }
        for (int number = 2; number <= 5; number++) {
            assertThat(routes(number))
                    .map(route -> route.get("bgpsec").text())
                    .as("daemon " + number)
                    .containsExactly("valid", "valid");
            assertThat(host.log("daemon" + number).contains("is not in the RPKI data"))
                    .as("only AS65002, which signs nothing here, has no published key")
                    .isEqualTo(number == 4);
        }
        assertThat(host.run(Pathseal.COMMAND + "explain -s 5.sock " + PREFIXES.get(0)))
                .containsSubsequence("BGPsec", "AS64502", "AS64500", "AS64501");
        host.end("capture", "TERM");
        assertThat(host.run("tshark -r /tmp/bgp.pcapng -Y 'bgp && (_ws.malformed || _ws.expert.group == Protocol)'"))
                .isEmpty();
        assertThatOpensslVerifiesTheRouteServersSignature();
        assertThat(host.run("openssl req -in 64500/router.csr -verify -noout -text 2>&1; stat -c %a 64500/router.pem"))
                .contains("verify OK", "CN = ROUTER-0000FBF4", "BGPsec Router", "\n600\n");
    }

    /** The first member signs for the confederation too, so its key is published for that AS as well. */
    private String borderKey() {
        host.run("sed 's/\"asn\": 65001/\"asn\": 64502/' 65001/slurm.json >border.json");
        return "rpki.slurm += border.json";
    }

    /** The signed octets are put together here as RFC 8205 figure 8 has them, from what tshark read. */
    private void assertThatOpensslVerifiesTheRouteServersSignature() {
        Function<String, List<String>> field = name -> List.of(host.run(
                        "tshark -r /tmp/bgp.pcapng -Y 'ip.src == 192.0.2.2 && ip.dst == 192.0.2.3' -T fields -e bgp.update.path_attribute.bgpsec."
                                + name)
                .replaceAll("[: ]", "")
                .strip()
                .split("[,\\s]+"));
        assertThat(field.apply("sps.as")).containsExactly("64500", "64501", "64500", "64501");
        assertThat(field.apply("sps.pcount")).containsExactly("0", "2", "0", "2");
        List<String> signatures = field.apply("ss.sig");
        String ski = field.apply("ss.ski").get(1);
        List<String> results = new ArrayList<>();
        for (int route = 0; route < 4; route += 2) {
            String older = signatures.get(route + 1);
            host.write("signature", Wire.bytes(signatures.get(route)));
            for (String prefix : PREFIXES) {
                host.write(
                        "octets",
                        Wire.bytes("0000fbf6" + ski + "%04x".formatted(older.length() / 2) + older
                                + "00 00 0000fbf4  02 00 0000fbf5  01" + (prefix.contains(":") ? "0002" : "0001") + "01"
                                + Wire.prefix(prefix)));
                results.add(host.run(
                                "openssl dgst -sha256 -verify <(openssl req -in 64500/router.csr -pubkey -noout) -signature signature octets || true")
                        .strip());
            }
        }
        assertThat(results)
                .containsExactlyInAnyOrder(
                        "Verified OK", "Verified OK", "Verification failure", "Verification failure");
    }
}
