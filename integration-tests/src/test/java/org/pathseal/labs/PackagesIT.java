package org.pathseal.labs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.pathseal.testing.Requirements;

/** The tarball and the .deb, each on a machine that has never seen the checkout. */
class PackagesIT {
    private static final String MEMBER = """
    router id 192.0.2.10; log stderr all; protocol device {}
    protocol static { ipv4; route 11.0.0.0/24 blackhole; route 10.0.0.0/24 blackhole; }
    protocol bgp { local as 64501; neighbor 192.0.2.1 as 64500; connect delay time 1; error wait time 1, 2; ipv4 { import all; export all; }; }
    """;

    private static final String ENTRY = "neighbors.bird { address = 192.0.2.10, asn = 64501 }";

    @RegisterExtension
    final Lab lab = new Lab();

    @Test
    void eachRunsTheRouteServer(@TempDir Path dist) throws IOException {
        Process packaging = new ProcessBuilder(
                        Requirements.projectFile("bin/package").toString(), "--no-build", dist.toString())
                .redirectErrorStream(true)
                .start();
        String output = new String(packaging.getInputStream().readAllBytes(), UTF_8);
        assertThat(packaging.onExit().join().exitValue()).as(output).isZero();
        Requirements.require(output.contains("_all.deb"), "there is no dpkg-deb");
        Host host = lab.host(1);
        host.copy(dist, "dist");
        lab.bird(10, MEMBER);

        host.run("tar -xf dist/*.tar.gz && mv pathseal-* /opt/pathseal");
        host.write(
                "p.conf",
                "router { asn = 64500, id = 192.0.2.1 }\ncontrol.socket = s\ndefaults = ${presets.ixp}\n" + ENTRY);
        host.start("tarball", "exec /opt/pathseal/bin/pathseal run -c p.conf");
        awaitRoutes(host, "/opt/pathseal/bin/pathseal show routes -s s");
        host.end("tarball", "TERM");

        host.run("dpkg -i dist/*.deb && echo '" + ENTRY
                + "' >>/etc/pathseal/pathseal.conf && install -d -o pathseal /run/pathseal /var/lib/pathseal");
        host.write(
                "unit.sh",
                "exec setpriv --reuid pathseal --regid pathseal --clear-groups --no-new-privs --inh-caps +net_bind_service --ambient-caps +net_bind_service env $(sed -n 's/^\\(Environment\\|ExecStart\\)=//p' /lib/systemd/system/pathseal.service | LC_ALL=C sort -r)");
        host.start("service", "exec bash unit.sh");
        awaitRoutes(host, "pathseal show routes");
        assertThat(host.run("ps -o user= -p $(cat service.process)")).isEqualTo("pathseal\n");
        assertThat(host.run("zcat /usr/share/man/man1/pathseal.1.gz"))
                .contains("pathseal import ixf", "\\-\\-dry\\-run");
        assertThat(
                        host.run(
                                ". /usr/share/bash-completion/completions/pathseal; COMP_WORDS=(pathseal show ro) COMP_CWORD=2 COMP_LINE='pathseal show ro'; _complete_pathseal 2>/dev/null; echo \"${COMPREPLY[@]}\""))
                .isEqualTo("routes\n");
    }

    private static void awaitRoutes(Host host, String command) {
        await().untilAsserted(() -> assertThat(host.run(command + " || true"))
                .containsSubsequence("10.0.0.0/24", "bogon-prefix", "11.0.0.0/24", "best"));
    }
}
