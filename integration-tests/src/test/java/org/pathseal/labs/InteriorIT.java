package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.input.Json;

class InteriorIT {
    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void aReflectorPassesEveryPathBetweenItsClients() {
        Bird bird = lab.bird(10, Lab.example("reflector/bird.conf"));
        Frr frr = lab.frr(20, Lab.example("reflector/frr.conf"));
        Pathseal reflector = lab.pathseal(1, Lab.example("reflector/pathseal.conf"));
        Host external = lab.gobgp(40, Lab.example("transit/gobgp.toml"));
        external.run("gobgp global rib add 10.40.0.0/16");

        assertThat(bird.awaitRoute("10.20.0.0/16"))
                .contains(
                        "BGP.originator_id: 192.0.2.20",
                        "BGP.cluster_list: 192.0.2.255",
                        "BGP.next_hop: 192.0.2.20",
                        "BGP.local_pref: 100");
        await().untilAsserted(() -> assertThat(frr.paths("10.10.0.0/16").stream()
                        .map(path -> path.get("metric").text()))
                .containsExactlyInAnyOrder("10", "20"));
        assertThat(reflector.routes("10.10.0.0/16", "med")).containsExactly("10", "20");
        assertThat(reflector.routes("10.10.0.0/16", "best")).containsExactly("true", "false");
        assertThat(reflector.run("explain 10.10.0.0/16")).contains("lost at step med");
        assertThat(bird.awaitRoute("10.40.0.0/16")).contains("BGP.as_path: 64504\n", "BGP.next_hop: 192.0.2.1\n");
        await().until(() -> external.run("gobgp global rib").matches("(?s).*10.10.0.0/16 +192.0.2.1 +64500 64510 .*"));

        bird.ask("disable near");
        await().untilAsserted(() -> assertThat(frr.paths("10.10.0.0/16").stream()
                        .map(path -> path.get("metric").text()))
                .containsExactly("20"));
    }

    @Test
    void aConfederationLooksLikeOneAsFromOutside() {
        Bird outside = lab.bird(10, Lab.example("confederation/bird.conf"));
        Frr member = lab.frr(20, Lab.example("confederation/frr.conf"));
        Pathseal edge = lab.pathseal(1, Lab.example("confederation/pathseal.conf"));

        assertThat(outside.awaitRoute("10.20.0.0/16")).contains("BGP.as_path: 64500\n");
        Json inside = member.awaitPath("10.10.0.0/16");
        assertThat(List.of(
                        Frr.asPath(inside),
                        Frr.nextHop(inside),
                        inside.get("locPrf").text()))
                .containsExactly("(65001) 64501", "192.0.2.1", "200");
        assertThat(edge.routes("10.20.0.0/16", "as_path_text")).containsExactly("(65002)");
    }
}
