package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class GracefulRestartIT {
    private static final String SERVER = """
            router { asn = 64500, id = 192.0.2.1 }
            state-dir = state
            defaults { relation = rs-client, connect-retry = 2s, graceful-restart { mode = full, long-lived-time = 1h } }
            neighbors {
              bird { address = 192.0.2.10, asn = 64501 }
              frr { address = 192.0.2.20, asn = 64502 }
            }
            """;
    private static final String FRR = """
            router bgp 64502
             bgp router-id 192.0.2.20
             no bgp ebgp-requires-policy
             no bgp network import-check
             bgp graceful-restart
             bgp graceful-restart preserve-fw-state
             bgp long-lived-graceful-restart stale-time 3600
             neighbor 192.0.2.1 remote-as 64500
             address-family ipv4 unicast
              network 10.20.0.0/16
             exit-address-family
            """;

    @RegisterExtension
    final Lab lab = new Lab();

    private static String birdConfiguration(int restartSeconds, String routes) {
        return """
                router id 192.0.2.10; log stderr all; protocol device {}
                protocol static { ipv4; %s }
                protocol bgp pathseal {
                  local as 64501; neighbor 192.0.2.1 as 64500; connect delay time 1; debug { routes };
                  graceful restart on; graceful restart time %d; long lived graceful restart on;
                  ipv4 { import all; export where source = RTS_STATIC; };
                }
                """.formatted(routes, restartSeconds);
    }

    @Test
    void routesOutliveARestartOfEitherSide() {
        Bird bird = lab.bird(10, birdConfiguration(120, "route 10.10.0.0/16 blackhole; route 10.11.0.0/16 blackhole;"));
        Frr frr = lab.frr(20, FRR);
        Pathseal rs = lab.pathseal(1, SERVER);
        frr.awaitPath("10.11.0.0/16");
        bird.awaitRoute("10.20.0.0/16");

        for (String signal : List.of("KILL", "TERM")) {
            await().until(() -> rs.host.run("cat state/restart").lines().count() == 3);
            rs.host.end("pathseal", signal);
            await().until(() -> frr.paths("10.10.0.0/16").get(0).get("stale").isTrue());
            rs.start(SERVER);
            await().until(() -> !frr.paths("10.10.0.0/16").get(0).get("stale").isTrue()
                    && rs.neighbor("bird").get("sent").number() == 1);
        }
        assertThat(bird.host.log("bird"))
                .contains("> added [best] 10.20.0.0/16")
                .doesNotContain("> removed");

        frr.ask("configure", "router bgp 64502", "no bgp hard-administrative-reset", "end", "clear bgp 192.0.2.1");
        await().until(() -> rs.neighbor("frr").get("establishments").number() == 2
                && rs.neighbor("frr").get("stale").number() == 0);
        assertThat(rs.neighbor("frr").get("last_error").text()).startsWith("received administrative reset");
        assertThat(bird.host.log("bird")).as("a graceful NOTIFICATION").doesNotContain("> removed");

        bird.host.end("bird", "KILL");
        await().until(() -> rs.neighbor("bird").get("stale").number() == 2);
        assertThat(frr.paths("10.11.0.0/16")).hasSize(1);
        bird.host.write("bird.conf", birdConfiguration(1, "route 10.10.0.0/16 blackhole;"));
        bird.start("-R");
        await().until(() -> frr.paths("10.11.0.0/16").isEmpty());
        assertThat(frr.paths("10.10.0.0/16")).hasSize(1);

        bird.host.end("bird", "KILL");
        await().until(() -> frr.paths("10.10.0.0/16").get(0).toString().contains("llgr-stale"));
    }
}
