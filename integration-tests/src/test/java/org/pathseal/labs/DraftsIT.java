package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class DraftsIT {
    private static final String HEAD =
            "$TTL 5\n@ IN SOA ns.example. hostmaster.example. 1 3600 600 86400 5\n@ IN NS ns.example.\n";
    private static final String CONTESTED = "203.0.113.0/24";

    @RegisterExtension
    final Lab lab = new Lab();

    private static void put(Host host, String... examples) {
        Stream.of(examples).forEach(name -> host.write(name, Lab.example("drafts/" + name)));
    }

    private static void serveZones(Host host, String afterSigning) {
        put(host, "dns.sh");
        host.run("sh dns.sh && " + afterSigning);
        host.start("nsd", "exec nsd -d -c nsd.conf");
        await().until(() -> host.run("ss -Hlun").contains("127.0.0.1:5300"));
        host.start("unbound", "exec unbound -d -c unbound.conf");
        await().until(() -> host.run("ss -Hlun").contains("127.0.0.1:53 "));
    }

    @Test
    void theDraftsExamplesValidateThroughUnboundAndABrokenSignatureFindsNothing() {
        Pathseal tool = new Pathseal(lab.host(1));
        String sro = " IN TYPE65401 \\# 10 00002f71000000000000\n";
        String lock = "@ IN TYPE65400 \\# 0\n";
        tool.host.write(
                "82.129.in-addr.arpa.zone",
                HEAD
                        + lock
                        + String.join(sro, "m", "0.0.m", "1.0.m", "0.1.m", "1.1.m", "1 IN NS ns.example.\n")
                        + tool.run("dns zone 129.82.200.0/22 3.421 --limit 24")
                        + tool.run("dns zone 129.82.7.0/24 7 --from 2100-01-01"));
        tool.host.write("1.m.17.216.in-addr.arpa.zone", HEAD + lock + "@ IN TYPE65401 \\# 10 000019b6000000000000\n");
        tool.host.write("8.8.4.1.2.0.0.2.ip6.arpa.zone", HEAD + lock + "* IN TYPE65401 \\# 10 00003039004000000000\n");
        tool.host.write("9.9.in-addr.arpa.zone", HEAD + "m" + sro + "0.m" + sro);
        serveZones(tool.host, "sed -i '/^m\\./s/00002f71/00002f72/' 9.9.in-addr.arpa.zone.signed");
        Map<String, String> expected = new TreeMap<>();
        Stream.of(
                        "129.82.0.0/16 12145",
                        "129.82.192.0/18 12145",
                        "216.17.128.0/17 6582",
                        "2002:1488::/32 12345",
                        "2002:1488:4000::/34 12345",
                        "2002:1488:1:2::/64 12345",
                        "129.82.202.0/23 3.421",
                        "129.82.203.0/24 197029",
                        "9.9.0.0/17 12145")
                .forEach(route -> expected.put(route, "valid"));
        Stream.of(
                        "129.82.0.0/16 666",
                        "129.82.32.0/19 12145",
                        "216.17.128.0/18 6582",
                        "2002:1488::/96 12345",
                        "129.82.203.0/25 197029",
                        "129.82.7.0/24 7")
                .forEach(route -> expected.put(route, "invalid"));
        Stream.of("9.9.0.0/16 12146", "9.9.0.0/16 12145", "9.9.128.0/17 1", "8.0.0.0/8 1")
                .forEach(route -> expected.put(route, "not-found"));
        assertThat(expected.keySet().stream()
                        .collect(Collectors.toMap(
                                route -> route,
                                route -> tool.json("validate --dns 127.0.0.1:1 --dns 127.0.0.1:53 " + route)
                                        .get("dns")
                                        .text())))
                .isEqualTo(expected);
    }

    @Test
    void theExampleClusterRunsAllFourAndLeavesBirdUndisturbed() {
        Pathseal reflector = new Pathseal(lab.host(1));
        put(reflector.host, "certificates.sh", "vrps.csv");
        reflector.host.run("PATH=$PATH:/lab/pathseal/bin sh certificates.sh");
        assertThat(reflector.host.run("openssl x509 -inform DER -in member.cer -noout -text"))
                .contains("sha1WithRSA", "Subject Alternative Name: critical");
        reflector.start(Lab.example("drafts/reflector.conf"));
        Pathseal second = new Pathseal(lab.host(3));
        second.host.write("root.cer", Base64.getDecoder().decode(reflector.host.run("base64 -w0 root.cer")));
        second.start(Lab.example("drafts/second.conf"));
        Pathseal edge = new Pathseal(lab.host(2));
        put(edge.host, "100.51.198.in-addr.arpa.zone");
        serveZones(edge.host, "true");
        edge.start(Lab.example("drafts/edge.conf"));
        await().until(() -> edge.routes(CONTESTED, "neighbor").equals(List.of("reflector")));

        Bird bird = lab.bird(4, Lab.example("drafts/bird.conf"));

        await().untilAsserted(
                        () -> assertThat(edge.routes(CONTESTED, "rejected")).containsExactly("", "rov-invalid"));
        await().untilAsserted(
                        () -> assertThat(edge.run("explain 198.51.100.0/25")).contains("dns-invalid", "has an RLOCK"));
        await().untilAsserted(() -> assertThat(
                        reflector.json("show routes --from edge").items())
                .extracting(route -> route.get("prefix").text())
                .containsExactly("198.51.100.0/24"));
        long updates = reflector.json("show status").get("updates").number();

        edge.run("diagnostics query reflector");
        await().untilAsserted(() ->
                assertThat(edge.run("show diagnostics reflector")).contains("198.51.100.0/24", "no ROA covers it"));
        await().untilAsserted(() ->
                assertThat(edge.run("sobgp list | grep -c ' trusted '").strip()).isEqualTo("4"));
        await().untilAsserted(() -> assertThat(
                        second.run("sobgp list | grep -c ' validated '").strip())
                .isEqualTo("3"));
        assertThat(reflector.json("show status").get("updates").number())
                .as("nothing oscillates")
                .isEqualTo(updates);

        reflector.host.write("vrps.csv", Lab.example("drafts/vrps.csv") + "AS64504," + CONTESTED + ",24\n");
        await().untilAsserted(() ->
                assertThat(second.routes(CONTESTED, "as_path_text")).contains("64504"));
        assertThat(edge.neighbor("bird").get("capabilities").texts())
                .isNotEmpty()
                .doesNotContain("ov-signal", "diagnostics", "sobgp");
        assertThat(edge.host
                        .log("pathseal")
                        .lines()
                        .filter(line -> line.contains("bird") && line.contains("established")))
                .hasSize(1);
        assertThat(bird.ask("show protocols edge")).contains("Established");
    }
}
