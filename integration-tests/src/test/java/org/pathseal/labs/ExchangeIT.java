package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.input.Json;
import org.pathseal.testing.Requirements;

/** The example exchange, with four other daemons as members and other people's tools reading what we put out. */
class ExchangeIT {
    private static final Map<String, String> REJECTED = Map.ofEntries(
            Map.entry("11.1.0.0/25", "prefix-too-long 1"),
            Map.entry("12.0.0.0/7", "prefix-too-short 2"),
            Map.entry("10.1.0.0/16", "bogon-prefix 3"),
            Map.entry("192.0.2.0/25", "peering-lan 1003"),
            Map.entry("11.1.1.0/24", "bogon-as 4"),
            Map.entry("11.1.2.0/24", "transit-free-as 14"),
            Map.entry("11.1.3.0/24", "as-path-too-long 5"),
            Map.entry("11.1.4.0/24", "irr-origin 10"),
            Map.entry("11.9.0.0/24", "irr-prefix 9"),
            Map.entry("11.1.5.0/24", "rov-invalid 13"),
            Map.entry("11.1.6.0/24", "aspa-invalid 1001"),
            Map.entry("11.1.7.0/24", "next-hop 8"),
            Map.entry("11.50.0.0/24", "bgpsec-not-valid 1002"));

    private static final int PATHS = 27;

    @RegisterExtension
    final Lab lab = new Lab();

    private Pathseal rs;
    private Bird bird;
    private Frr frr;
    private Host openbgpd;
    private Host gobgp;

    @Test
    void everyFilterAndCommunityShowsAtTheMembersAndInEveryOutput() throws IOException {
        start();
        assertThat(rs.json("show routes --rejected").items().stream()
                        .collect(Collectors.toMap(
                                route -> route.get("prefix").text(),
                                route -> route.get("rejected").text()
                                        + route.get("rejected_community").text().replace("64500:1101:", " "))))
                .isEqualTo(REJECTED);
        membersHoldWhatTheCommunitiesSay();
        bgpdumpReadsOurMrt();
        promtoolReadsOurMetricsAndRules();
        chromiumShowsTheLookingGlass();
        pmacctFollowsOurBmp();
    }

    private void start() {
        rs = new Pathseal(lab.host(1));
        Stream.of("rpki.json", "bird-prefixes.json", "bird-origins.json")
                .forEach(name -> rs.host.write(name, Lab.example("exchange/" + name)));
        rs.host.start("pmbmpd", "exec pmbmpd -L 127.0.0.1 -l 1790 -o /lab/bmp.json");
        rs.start(Lab.example("exchange/pathseal.conf"));
        gobgp = lab.gobgp(40, Lab.example("exchange/gobgp.toml"));
        gobgp.run("gobgp global rib add 11.40.0.0/24");
        bird = lab.bird(10, Lab.example("exchange/bird.conf"));
        frr = lab.frr(20, Lab.example("exchange/frr.conf"));
        openbgpd = lab.openbgpd(30, Lab.example("exchange/bgpd.conf"));
        Pathseal signer = new Pathseal(lab.host(50));
        signer.run("keys generate --asn 64505 --out keys");
        signer.start(Lab.example("exchange/signer.conf"));
        await().atMost(Duration.ofMinutes(3))
                .untilAsserted(() -> assertThat(rs.json("show routes").items()).hasSize(PATHS));
    }

    private void membersHoldWhatTheCommunitiesSay() {
        List<String> common = List.of(
                "11.2.0.0/24",
                "11.2.5.0/24",
                "11.2.6.0/24",
                "11.2.7.0/24",
                "11.8.0.0/24",
                "11.20.0.0/16",
                "11.30.0.0/16",
                "11.40.0.0/24");
        BiConsumer<Supplier<String>, String> holds =
                (table, more) -> await().untilAsserted(() -> assertThat(Pattern.compile("[\\d.]+/\\d+")
                                .matcher(table.get())
                                .results()
                                .map(match -> match.group())
                                .distinct())
                        .containsExactlyInAnyOrderElementsOf(Stream.concat(common.stream(), Stream.of(more.split(" ")))
                                .toList()));
        holds.accept(() -> frr.ask("show bgp ipv4 unicast"), "11.2.2.0/24 11.8.0.1/32");
        holds.accept(() -> openbgpd.run("bgpctl show rib"), "11.2.1.0/24 11.2.2.0/24 11.2.4.0/24");
        holds.accept(() -> gobgp.run("gobgp global rib"), "11.2.1.0/24 11.2.3.0/24 11.8.0.1/32");
        assertThat(bird.awaitRoute("11.40.0.0/24")).contains("BGP.as_path: 4200000004\n");

        assertThat(Frr.asPath(frr.awaitPath("11.2.5.0/24"))).isEqualTo("64501 64501 64501");
        assertThat(openbgpd.run("bgpctl show rib 11.2.5.0/24")).contains(" 0 64501 64501 i");
        assertThat(gobgp.run("gobgp global rib 11.2.5.0/24")).containsPattern("10 +64501 64501 64501 64501 +\\d\\d:");
        assertThat(frr.awaitPath("11.2.6.0/24").get("community").get("string").text())
                .isEqualTo("no-export");
        assertThat(gobgp.run("gobgp global rib 11.2.6.0/24")).contains("Communities: no-advertise}");
        assertThat(openbgpd.run("bgpctl show rib detail | grep -i communities").strip())
                .as("no action community is left")
                .isEqualTo("Communities: GRACEFUL_SHUTDOWN");
        await().untilAsserted(() ->
                assertThat(Frr.asPath(frr.awaitPath("11.2.7.0/24"))).isEqualTo("64503 64503 64503"));
        Json blackhole = frr.awaitPath("11.8.0.1/32");
        assertThat(Frr.nextHop(blackhole)).isEqualTo("192.0.2.66");
        assertThat(blackhole.get("community").get("string").text()).isEqualTo("blackhole no-export");
    }

    private void bgpdumpReadsOurMrt() {
        String file = rs.json("dump").get("file").text();
        assertThat(rs.host.lines("bgpdump -m " + file + " 2>/dev/null | cut -d'|' -f4-7,9,12"))
                .hasSize(PATHS)
                .contains(
                        "192.0.2.10|64501|11.8.0.1/32|64501|192.0.2.10|65535:666",
                        "192.0.2.40|4200000004|11.40.0.0/24|4200000004|192.0.2.40|",
                        "192.0.2.50|64505|11.50.0.0/24|64505|192.0.2.50|");
        await().untilAsserted(() -> assertThat(
                        rs.host.lines("cat mrt/updates.* | bgpdump -m - 2>/dev/null | cut -d'|' -f3-7"))
                .contains(
                        "STATE|192.0.2.20|64502|5|6",
                        "A|192.0.2.10|64501|11.1.2.0/24|64501 3356 1001",
                        "A|192.0.2.30|64503|11.30.0.0/16|64503"));
    }

    private void promtoolReadsOurMetricsAndRules() throws IOException {
        String metrics = rs.host.run("curl -sf 127.0.0.1:9179/metrics | tee metrics");
        assertThat(rs.host.run("promtool check metrics <metrics 2>&1")).isEmpty();
        assertThat(metrics)
                .contains(
                        "pathseal_neighbor_routes_rejected{asn=\"64501\",neighbor=\"bird\",reason=\"irr-prefix\"} 1.0");
        String rules = Files.readString(Requirements.projectFile("etc/monitoring/alerts.yml"));
        String dashboard = Files.readString(Requirements.projectFile("etc/monitoring/grafana.json"));
        rs.host.write("alerts.yml", rules);
        rs.host.write(
                "panels.yml",
                Json.parse(dashboard).get("panels").items().stream()
                        .flatMap(panel -> panel.get("targets").items().stream())
                        .map(target -> "{record: panel, expr: "
                                + target.get("expr").toString().replace("$__rate_interval", "5m") + "}")
                        .collect(Collectors.joining(", ", "groups: [{name: panels, rules: [", "]}]")));
        assertThat(rs.host.run("promtool check rules alerts.yml panels.yml")).contains("SUCCESS: 18 rules found");
        // This exchange has no cache or trust anchor, so those are checked where there is one.
        Pattern.compile("(?:pathseal|jvm)_(?!rpki_(?:anchor_up|cache_up|cache_age_seconds)\\b)\\w+")
                .matcher(rules + dashboard)
                .results()
                .forEach(name -> assertThat(metrics).containsPattern("(?m)^" + name.group() + "[{ ]"));
    }

    private void chromiumShowsTheLookingGlass() throws IOException {
        assertThat(browse("sessions", "?q=AS64501"))
                .contains("href=\"neighbor?name=bird\"")
                .doesNotContain("openbgpd");
        assertThat(browse("rejected", "neighbor?name=bird"))
                .contains("Rejected (12)", "its origin AS is not in the neighbor's AS-SET");
        assertThat(browse("leak", "route?prefix=11.1.6.0/24"))
                .containsSubsequence(
                        "<svg", "AS1002", "ASPA: to a provider", "AS1001", "ASPA: not a provider", "AS64501", "</svg>");
        assertThat(browse("signed", "?q=11.50.0.7")).contains("BGPsec: not valid</text>", "no such key in the RPKI");
    }

    /** Gives the page as the browser has built it, and leaves a picture of it in target/screenshots. */
    private String browse(String name, String address) throws IOException {
        String page = rs.host.run(
                "timeout 120 chromium --headless --no-sandbox --disable-gpu --disable-dev-shm-usage --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync"
                        + " --user-data-dir=/lab/" + name
                        + " --enable-logging=stderr --window-size=1200,900 --screenshot=/lab/" + name
                        + ".png --dump-dom 'http://127.0.0.1:9179/" + address + "' 2>chromium.log");
        assertThat(rs.host.log("chromium")).doesNotContain("Content Security Policy");
        Files.write(
                Files.createDirectories(Path.of("target", "screenshots")).resolve(name + ".png"),
                Base64.getMimeDecoder().decode(rs.host.run("base64 " + name + ".png")));
        return page;
    }

    private void pmacctFollowsOurBmp() {
        await().untilAsserted(() ->
                assertThat(monitored(false)).hasSize(PATHS).containsEntry("192.0.2.10 11.8.0.1/32", "192.0.2.10"));
        await().untilAsserted(() -> assertThat(monitored(true))
                .hasSize(PATHS - REJECTED.size())
                .containsEntry("192.0.2.10 11.8.0.1/32", "192.0.2.66"));

        rs.host.write(
                "bird-prefixes.json", Lab.example("exchange/bird-prefixes.json").replace("11.1.0.0", "11.9.0.0"));
        frr.awaitPath("11.9.0.0/24");
        bird.ask("disable to_accept");
        await().untilAsserted(() -> assertThat(monitored(true))
                .containsKey("192.0.2.10 11.9.0.0/24")
                .doesNotContainKey("192.0.2.10 11.2.0.0/24"));

        gobgp.run("gobgp global rib add 11.40.1.0/24; gobgp global rib add 11.40.2.0/24");
        await().untilAsserted(() ->
                assertThat(rs.host.run("cat bmp.json")).containsPattern("peer_down.*192.0.2.40.*\"reason_type\": 1"));
        assertThat(rs.neighbor("gobgp").get("note").text()).startsWith("over its prefix limit");
    }

    /** The next hop of each route that pmacct holds, by peer and prefix. */
    private Map<String, String> monitored(boolean afterPolicy) {
        Map<String, String> routes = new HashMap<>();
        rs.host.lines("cat bmp.json").stream()
                .filter(line -> line.endsWith("}"))
                .map(Json::parse)
                .filter(event -> !event.get("ip_prefix").isNull()
                        && event.get("is_post").text().equals("1") == afterPolicy)
                .forEach(event -> routes.compute(
                        event.get("peer_ip").text() + " "
                                + event.get("ip_prefix").text(),
                        (key, old) -> event.get("log_type").text().equals("update")
                                ? event.get("bgp_nexthop").text()
                                : null));
        return routes;
    }
}
