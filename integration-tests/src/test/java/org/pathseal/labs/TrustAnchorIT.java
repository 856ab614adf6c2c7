package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.input.Json;

class TrustAnchorIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static List<String> ours(Pathseal router, String options) {
        return Json.parse(router.run("rpki validate --tal lab/lab.tal " + options)).get("roas").items().stream()
                .map(vrp -> "AS" + vrp.get("asn").text() + ","
                        + vrp.get("prefix").text() + "," + vrp.get("maxLength").text())
                .toList();
    }

    private static List<String> forts(Host host, String options) {
        host.run("fort --mode=standalone --tal=lab/lab.tal --output.roa=fort.csv --validation-log.enabled=true "
                + options + " >fort.log 2>&1");
        assertThat(host.log("fort")).doesNotContain("ERR");
        return host.run("tail -n +2 fort.csv").lines().toList();
    }

    @Test
    void fortAgreesOnTheExampleAndADaemonFollowsItOverRsync() {
        Pathseal router = lab.pathseal(1, "router { asn = 64500, id = 192.0.2.1 }");
        Host host = router.host;
        router.run("keys generate --asn 64501 --out alpha");
        host.write("lab.txt", Lab.example("rpki/lab.txt"));
        router.run("rpki lab lab.txt --out lab");
        assertThat(ours(router, "--repository lab/repository"))
                .hasSize(3)
                .containsExactlyInAnyOrderElementsOf(forts(host, "--work-offline --local-repository=lab/repository"));

        host.start("rsync", "exec rsync --daemon --no-detach --config=lab/rsyncd.conf");
        await().until(() -> host.run("ss -Hltn").contains(":8873"));
        assertThatThrownBy(() -> ours(router, "")).hasMessageContaining("loopback or private address");
        router.reload(Lab.example("rpki/validator.conf")
                .replace("repository = lab/repository", "fetch.allow-private = true"));
        await().untilAsserted(
                        () -> assertThat(router.run("show rpki")).contains("In use: 3 VRPs, 2 ASPAs, 1 router key\n"));

        host.run("sed -i /2001:db8/d lab.txt");
        router.run("rpki lab lab.txt --out lab");
        await().untilAsserted(() -> assertThat(router.run("show rpki")).contains("In use: 2 VRPs"));
        assertThat(forts(host, "--local-repository=fetched"))
                .containsExactlyInAnyOrderElementsOf(ours(router, "--allow-private"));
    }
}
