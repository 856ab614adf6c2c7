package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class TransitIT {
    private static final String CONFIGURATION = Lab.example("transit/pathseal.conf");

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void fourOtherSpeakersGetWhatTheirRelationsAndThePolicyAllow() {
        Bird customer = lab.bird(10, Lab.example("transit/bird.conf"));
        Frr provider = lab.frr(20, Lab.example("transit/frr.conf"));
        Host peer = lab.openbgpd(30, Lab.example("transit/bgpd.conf"));
        Pathseal router = lab.pathseal(1, CONFIGURATION);
        Host guest = lab.gobgp(40, Lab.example("transit/gobgp.toml"));
        guest.run(
                "gobgp global rib add 10.40.0.0/16; gobgp global rib add 10.41.0.0/16 aspath 0; gobgp global rib add 10.42.0.0/16 aspath 64500");
        router.awaitEstablished(4);

        assertThat(customer.awaitRoute("10.20.0.0/16"))
                .contains("BGP.as_path: 64500 64502\n", "BGP.next_hop: 192.0.2.1\n", "BGP.otc: 64502");
        assertThat(customer.awaitRoute("10.30.0.0/16")).contains("BGP.as_path: 64500 64503\n");
        assertThat(customer.awaitRoute("10.0.0.0/16")).contains("BGP.as_path: 64500\n", "(64500,100)");
        assertThat(Frr.asPath(provider.awaitPath("10.40.0.0/16"))).isEqualTo("64500 64504");
        assertThat(Frr.asPath(provider.awaitPath("10.10.1.0/24")))
                .as("without the private AS")
                .isEqualTo("64500");
        await().until(() -> peer.run("bgpctl show rib 10.10.1.0/24").matches("(?s).* 20 64500 64500 64500 65010 .*"));
        await().until(() -> guest.run("gobgp global rib").contains("10.30.0.0/16"));
        assertThat(peer.run("bgpctl show rib")).as("no valley").doesNotContain("10.20.0.0/16");
        assertThat(Stream.of("10.30.0.0/16", "10.10.2.0/24", "10.99.0.0/24", "10.41.0.0/16", "10.42.0.0/16")
                        .flatMap(prefix -> provider.paths(prefix).stream()))
                .isEmpty();
        assertThat(router.run("explain 10.99.0.0/24")).contains("from-bird/not-its-own");
        assertThat(router.run("explain 10.41.0.0/16")).as("AS 0").contains("treated as withdrawn");
        assertThat(router.routes("10.42.0.0/16", "rejected")).containsExactly("as-path-loop");
        assertThat(router.routes("10.10.3.0/24", "local_pref"))
                .as("graceful shutdown")
                .startsWith("0");
        assertThat(router.neighbor("openbgpd").get("capabilities").texts()).contains("role", "enhanced-refresh");

        router.run("announce 10.1.0.0/16 --med 7 --as-path 64510 --community 1:2,1:2:3,rt:1:2 --origin egp");
        assertThat(customer.awaitRoute("10.1.0.0/16"))
                .contains(
                        "BGP.origin: EGP",
                        "BGP.as_path: 64500 64510\n",
                        "BGP.med: 7",
                        "(1,2)",
                        "(1, 2, 3)",
                        "(rt, 1, 2)");
        router.run("withdraw 10.1.0.0/16");
        await().until(() -> customer.route("10.1.0.0/16").isEmpty());

        router.host.write(
                "pathseal.conf",
                CONFIGURATION + "neighbors { guests.allow-own-as = 1, bird.graceful-shutdown.drain = true }");
        router.host.signal("pathseal", "HUP");
        await().until(() -> customer.route("10.42.0.0/16").contains("(65535,0)"));
        assertThat(router.json("show neighbors").items())
                .allMatch(neighbor -> neighbor.get("establishments").number() == 1);
    }

    @Test
    void refreshShutdownMessagesAndPrefixLimitsAreUnderstood() {
        String birdConfiguration = Lab.example("transit/bird.conf");
        Bird customer = lab.bird(10, birdConfiguration);
        Pathseal router = lab.pathseal(1, CONFIGURATION + "neighbors.bird.prefix-limit.restart-time = 0");
        customer.awaitRoute("10.0.0.0/16");

        long updates = router.neighbor("bird").get("updates").number();
        router.run("neighbor bird refresh");
        await().until(() -> router.neighbor("bird").get("updates").number() > updates
                && router.neighbor("bird").get("stale").number() == 0);
        assertThat(router.neighbor("bird").get("received").number()).isEqualTo(4);
        customer.ask("reload in pathseal");
        await().until(() -> customer.ask("show protocols all pathseal").matches("(?s).*Import updates: +3 .*"));
        assertThat(customer.route("10.0.0.0/16")).isNotEmpty();

        router.run("neighbor bird disable back at noon");
        await().until(() -> customer.ask("show protocols all pathseal").contains("back at noon"));
        router.run("neighbor bird enable");
        router.awaitEstablished(1);
        customer.ask("restart pathseal \"new line card\"");
        await().until(() -> router.host.log("pathseal").contains("new line card"));

        router.awaitEstablished(1);
        String more = IntStream.range(0, 7)
                .mapToObj("route 10.10.1%d.0/24 blackhole;"::formatted)
                .collect(Collectors.joining());
        customer.reconfigure(birdConfiguration + "protocol static more { ipv4; " + more + " }");
        await().until(() -> customer.host.log("bird").contains("Maximum number of prefixes reached"));
        assertThat(router.neighbor("bird").get("state").text()).isEqualTo("idle");
    }

    @Test
    void aSessionNeedsTheRightPasswordDistanceAndRole() {
        String server = """
                router { asn = 64500, id = 192.0.2.1 }
                defaults { relation = customer, passive = true }
                neighbors {
                  good { address = 192.0.2.10, asn = 64510, password = right }
                  good6 { address = "2001:db8::10", asn = 64510, password = right, ttl-security = true }
                  range { address = 192.0.2.64/28, asn = any, password = right }
                  wrong-password { address = 192.0.2.11, asn = 64510, password = other }
                  no-password { address = 192.0.2.12, asn = 64510, password = right }
                  no-gtsm { address = 192.0.2.13, asn = 64510, ttl-security = true }
                  wrong-role { address = 192.0.2.14, asn = 64510 }
                  no-role { address = 192.0.2.15, asn = 64510, roles = strict }
                  far { address = 198.51.100.1, asn = 64510, multihop = 2, passive = false, local-address = 192.0.2.2 }
                }
                """;
        Map<String, String> sessions = Map.of(
                "192.0.2.10", "password \"right\";",
                "192.0.2.65", "password \"right\";",
                "192.0.2.11", "password \"right\";",
                "192.0.2.12", "",
                "192.0.2.13", "",
                "192.0.2.14", "local role peer;",
                "192.0.2.15", "");
        Host host = lab.host(10);
        StringBuilder bird = new StringBuilder("""
                router id 192.0.2.10; log stderr all; protocol device {}
                template bgp t { local as 64510; strict bind; connect delay time 1; connect retry time 2; }
                protocol bgp from t { local 2001:db8::10; neighbor 2001:db8::1 as 64500; password "right"; ttl security; ipv6 { import all; export none; }; }
                protocol bgp from t { local 198.51.100.1; neighbor 192.0.2.2 as 64500; multihop 2; passive; ipv4 { import all; export none; }; }
                """);
        // BIRD runs one session to an address at a time, so each goes to another of ours.
        sessions.forEach((address, more) -> bird.append(
                "protocol bgp from t { local %s; neighbor %s as 64500; %s ipv4 { import all; export none; }; }\n"
                        .formatted(address, address.replace(".2.", ".2.1"), more)));
        host.run(
                "for n in 11 12 13 14 15 65; do ip address add 192.0.2.$n/24 dev eth0; done; ip address add 198.51.100.1/32 dev lo");
        Host own = lab.host(1);
        own.run("for n in 2 110 111 112 113 114 115 165; do ip address add 192.0.2.$n/24 dev eth0; done");
        own.run("ip route add 198.51.100.1 via 192.0.2.10");
        Pathseal router = new Pathseal(own).start(server);
        new Bird(host, bird.toString());

        await().until(
                        () -> router.host.log("pathseal"),
                        log -> log.contains("from 192.0.2.13: its TTL is too low")
                                && log.split("role mismatch").length > 2);
        await().untilAsserted(() -> assertThat(router.json("show neighbors").items().stream()
                        .filter(neighbor -> neighbor.get("state").text().equals("established"))
                        .map(neighbor -> neighbor.get("name").text()))
                .containsExactly("far", "good", "good6", "range:192.0.2.65"));
        assertThat(router.host.log("pathseal") + router.run("show neighbors --json"))
                .doesNotContain("right");
    }
}
