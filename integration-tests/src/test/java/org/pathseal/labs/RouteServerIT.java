package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.input.Json;

class RouteServerIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void birdAndFrrExchangeRoutesUntilARoaChangeTakesThemAway() {
        String rpki = Lab.example("route-server/rpki.json");
        Host cache = lab.host(250);
        cache.write("rpki.json", rpki);
        cache.start("stayrtr", "exec stayrtr -cache rpki.json -checktime=false -bind :3323 -refresh 1");
        Bird bird = lab.bird(10, Lab.example("route-server/bird.conf"));
        Frr frr = lab.frr(20, Lab.example("route-server/frr.conf"));
        Pathseal rs = lab.pathseal(1, Lab.example("route-server/pathseal.conf"));

        Json fromBird = frr.awaitPath("198.51.100.0/25");
        assertThat(List.of(
                        Frr.asPath(fromBird),
                        Frr.nextHop(fromBird),
                        fromBird.get("metric").text(),
                        fromBird.get("otc").text()))
                .containsExactly("64501", "192.0.2.10", "50", "64500");
        assertThat(fromBird.toString()).contains("64501:1", "RT:64501:2", "64501:3:4");
        assertThat(Frr.nextHop(frr.awaitPath("2001:db8:100::/48"))).isEqualTo("2001:db8::10");
        assertThat(bird.awaitRoute("203.0.113.0/24")).contains("BGP.as_path: 64502\n", "BGP.next_hop: 192.0.2.20\n");
        String frrLinkLocal = frr.host
                .run("ip -6 -brief address show dev eth0 scope link | grep -o 'fe80[^/]*'")
                .strip();
        assertThat(bird.awaitRoute("2001:db8:200::/48")).contains("BGP.next_hop: 2001:db8::20 " + frrLinkLocal + "\n");

        assertThat(rs.routes("198.51.100.128/25", "best")).containsExactly("true");
        assertThat(frr.paths("198.51.100.128/25")).as("barred by 64500:0:64502").isEmpty();
        assertThat(rs.routes("10.10.0.0/16", "rejected")).containsExactly("aspa-invalid");
        assertThat(rs.json("show rpki")
                        .get("caches")
                        .items()
                        .get(0)
                        .get("version")
                        .number())
                .isEqualTo(2);
        assertThat(rs.host.run("curl -s 127.0.0.1:9179/metrics")).contains("pathseal_rpki_vrps 4.0");

        cache.write(
                "rpki.json",
                rpki.replace("\"asn\": 64501", "\"asn\": 64999").replace("24, \"asn\": 64502", "24, \"asn\": 0"));
        await().until(() -> frr.paths("198.51.100.0/25").isEmpty()
                && frr.paths("2001:db8:100::/48").isEmpty()
                && bird.route("203.0.113.0/24").isEmpty());
        assertThat(bird.route("2001:db8:200::/48")).isNotEmpty();
        cache.write("rpki.json", rpki);
        frr.awaitPath("198.51.100.0/25");
        bird.awaitRoute("203.0.113.0/24");
        assertThat(frr.neighbor().get("messageStats").get("routeRefreshRecv").number())
                .isZero();
        assertThat(rs.json("show neighbors").items())
                .hasSize(4)
                .allMatch(neighbor -> neighbor.get("establishments").number() == 1);
    }
}
