package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.Json;
import org.pathseal.testing.Requirements;

/** Real dumps through Pathseal into BIRD. What is expected comes from bgpdump, never from our own reader. */
class RealDataIT {
    /** No path in the dumps holds either AS. Next hops stay as recorded, so BIRD must not look for them on the link. */
    private static final String SERVER = """
            router { asn = 4200000001, id = 192.0.2.1 }
            defaults.families = [ipv4, ipv6]
            neighbors {
              bird { address = 192.0.2.10, asn = 4200000010, relation = rs-client }
              replay {
                address = 127.0.1.0/24, asn = any, relation = rs-client
                roles = off, import { check-first-as = false, check-next-hop = false }
              }
            }
            """;

    private static final String MEMBER = """
            router id 192.0.2.10; log stderr { warning, error, remote }; protocol device {}
            protocol bgp pathseal {
              local 192.0.2.10 as 4200000010; neighbor 192.0.2.1 as 4200000001; multihop;
              ipv4 { import all; export none; }; ipv6 { import all; export none; };
            }
            """;

    @RegisterExtension
    final Lab lab = new Lab();

    /** The fields of bgpdump's last line for each peer and prefix that stays announced. */
    private static Map<String, String[]> finalState(Host host) {
        Map<String, String[]> routes = new HashMap<>();
        for (String line : host.lines("bgpdump -m $(ls dump.*) 2>/dev/null")) {
            String[] fields = line.split("\\|", -1);
            switch (fields[2]) {
                case "A" -> routes.put(fields[3] + " " + Prefix.parse(fields[5]), fields);
                case "W" -> routes.remove(fields[3] + " " + Prefix.parse(fields[5]));
                default -> routes.keySet().removeIf(key -> fields[5].equals("6") && key.startsWith(fields[3] + " "));
            }
        }
        return routes;
    }

    private static Map<Prefix, String[]> tableOf(Bird bird, long routes) {
        await().untilAsserted(() -> assertThat(bird.ask("show route count")).contains("Total: " + routes + " of"));
        bird.ask("mrt dump table \"master*\" to \"/lab/table-%N.mrt\"");
        return bird.host.lines("cat table-*.mrt | bgpdump -m - 2>/dev/null").stream()
                .map(line -> line.split("\\|", -1))
                .collect(Collectors.toMap(fields -> Prefix.parse(fields[5]), fields -> fields));
    }

    private static Json replay(Pathseal rs, String name) {
        rs.host.copy(Requirements.data("mrt/" + name), "dump" + name.substring(name.lastIndexOf('.')));
        rs.awaitEstablished(1);
        rs.host.start("replay", "exec " + Pathseal.COMMAND + "replay dump.* --keep-next-hop --json");
        String log = await().atMost(Duration.ofMinutes(3))
                .until(() -> rs.host.log("replay"), text -> text.contains("stay up") || text.contains("pathseal:"));
        AtomicLong updates = new AtomicLong(-1);
        await().until(
                        () -> rs.json("show status"),
                        status -> status.get("pipeline_depth").number() == 0
                                && updates.getAndSet(status.get("updates").number()) == updates.get());
        return Json.parse(log.lines().findFirst().orElseThrow());
    }

    @Test
    void aFullTableArrivesCompleteAndWithEqualAttributes() {
        Bird bird = lab.bird(10, MEMBER);
        Pathseal rs = lab.pathseal(1, SERVER);
        assertThat(replay(rs, "updates.et-header.2015.gz").get("routes").number())
                .isEqualTo(577_737);

        // Path, origin, next hop, MED, communities, atomic aggregate and aggregator. Local preference stays in its AS.
        // RFC 7607 discards an aggregator with AS 0. Two routes have an empty path, and get their sender's AS.
        Function<String[], String> attributes = fields -> IntStream.of(6, 7, 8, 10, 11, 12, 13)
                .mapToObj(i -> i == 13 && fields[i].startsWith("0 ") ? "" : fields[i])
                .collect(Collectors.joining("|"));
        Collection<String[]> announced = finalState(rs.host).values();
        List<String[]> expected = announced.stream()
                .filter(fields ->
                        !List.of(fields[6].split(" ")).contains("0") && !fields[6].contains("{")) // RFC 7607 and 9774
                .toList();
        expected.stream().filter(fields -> fields[6].isEmpty()).forEach(fields -> fields[6] = fields[4]);
        Map<Prefix, String[]> held = tableOf(bird, expected.size());
        assertThat(expected.stream()
                        .filter(fields ->
                                !attributes.apply(fields).equals(attributes.apply(held.get(Prefix.parse(fields[5])))))
                        .map(fields -> String.join("|", fields) + " became "
                                + String.join("|", held.get(Prefix.parse(fields[5]))))
                        .limit(10))
                .isEmpty();
        assertThat(rs.neighbor("bird").get("establishments").number()).isOne();
        System.out.printf(
                "%d prefixes, %d with AS 0 or a set in the path, %d in BIRD%n",
                announced.size(), announced.size() - expected.size(), held.size());
    }

    @Test
    void everyReplayedRouteHasTheOriginStateOfABruteForceCheck() throws IOException {
        Path export = Requirements.data("vrps/rpkiclient_summary_20250720T093135Z.json.bz2");
        BruteForceRov truth = new BruteForceRov(export);
        assertThat(truth.size()).isEqualTo(723_521);
        Bird bird = lab.bird(10, MEMBER);
        Pathseal rs = new Pathseal(lab.host(1));
        rs.host.copy(export, "vrps.bz2");
        rs.start(SERVER + "rpki { files = [vrps.bz2], ignore-expires = true }, defaults.import.rov = drop");
        Json replayed = replay(rs, "updates.20260222.1530.bz2");
        assertThat(List.of(
                        replayed.get("routes").number(),
                        replayed.get("withdrawals").number()))
                .containsExactly(111_057L, 7_606L);

        Map<String, String> peers = replayed.get("peers").items().stream()
                .collect(Collectors.toMap(
                        peer -> "replay:" + peer.get("source").text(),
                        peer -> peer.get("peer").text()));
        Map<String, String> expected = new HashMap<>();
        finalState(rs.host)
                .forEach((key, fields) -> expected.put(key, fields[6] + " " + truth.state(fields[5], fields[6])));
        List<Json> routes = Json.parse(String.join("", rs.host.lines(Pathseal.COMMAND + "show routes --json")))
                .items();
        Map<String, String> actual = routes.stream()
                .collect(Collectors.toMap(
                        route -> peers.get(route.get("neighbor").text()) + " "
                                + route.get("prefix").text(),
                        route -> route.get("as_path_text").text() + " "
                                + route.get("rov").text()));
        assertThat(actual.size()).isEqualTo(expected.size());
        assertThat(expected.entrySet().stream()
                        .filter(route -> !route.getValue().equals(actual.get(route.getKey())))
                        .limit(10))
                .isEmpty();

        Map<Prefix, String> best = routes.stream()
                .filter(route -> route.get("best").isTrue())
                .collect(Collectors.toMap(
                        route -> Prefix.parse(route.get("prefix").text()),
                        route -> route.get("as_path_text").text()));
        assertThat((long) best.size())
                .isEqualTo(expected.entrySet().stream()
                        .filter(route -> !route.getValue().endsWith("invalid")
                                && !route.getValue().contains("{"))
                        .map(route -> route.getKey().split(" ")[1])
                        .distinct()
                        .count());
        assertThat(tableOf(bird, best.size()).entrySet().stream()
                        .filter(route -> !route.getValue()[6].equals(best.get(route.getKey())))
                        .limit(10))
                .isEmpty();
        System.out.printf(
                "%d paths by state %s, %d prefixes in BIRD%n",
                routes.size(),
                routes.stream()
                        .collect(Collectors.groupingBy(route -> route.get("rov").text(), Collectors.counting())),
                best.size());
    }

    @Test
    void noInvalidRouteGetsOutWhileTheCacheIsKilledRestartedAndStalled() throws IOException {
        Path export = Requirements.data("vrps/rpkiclient_summary_20250720T093135Z.json.bz2");
        BruteForceRov truth = new BruteForceRov(export);
        Bird bird = lab.bird(10, "mrtdump \"/lab/received.mrt\"; mrtdump protocols { messages };\n" + MEMBER);
        Pathseal rs = new Pathseal(lab.host(1));
        Host host = rs.host;
        host.copy(export, "vrps.bz2");
        host.run(Pathseal.COMMAND
                + "rpki convert --ignore-expires vrps.bz2 | sed -E 's/,\"expires\":[0-9]+//' >vrps.json");
        Runnable startCache = () -> host.start(
                "stayrtr",
                "exec stayrtr -cache vrps.json -checktime=false -metrics.addr= -protocol 1 -bind 127.0.0.1:323");
        Consumer<String> awaitCache = state -> await().until(() -> rs.json("show rpki")
                .get("caches")
                .items()
                .get(0)
                .get("state")
                .text()
                .equals(state));
        startCache.run();
        rs.start(SERVER + "rpki { caches = [{ host = 127.0.0.1 }], startup-wait = 1h }, defaults.import.rov = drop");
        replay(rs, "updates.20260222.1530.bz2");
        awaitCache.accept("synced");
        host.start("again", "while :; do " + Pathseal.COMMAND + "replay dump.* --keep-next-hop --exit; done");
        host.end("replay", "TERM");

        host.end("stayrtr", "KILL");
        awaitCache.accept("down");
        startCache.run();
        // Stopped once we have connected, which is before it can have sent the whole set.
        host.run("until ss -Htn state established | grep -q ':323 '; do :; done; kill -STOP $(cat stayrtr.process)");
        long updates = rs.json("show status").get("updates").number();
        await().until(() -> rs.json("show status").get("updates").number() > updates + 10_000);
        host.signal("stayrtr", "CONT");
        awaitCache.accept("synced");
        host.end("again", "TERM");

        List<String[]> announced =
                bird.host.lines("bgpdump -m received.mrt 2>/dev/null | grep '|A|' | cut -d'|' -f6,7 | sort -u").stream()
                        .map(line -> line.split("\\|"))
                        .toList();
        assertThat(announced.size()).isGreaterThan(7000);
        assertThat(announced.stream()
                        .filter(route -> truth.state(route[0], route[1]).equals("invalid"))
                        .map(route -> route[0])
                        .limit(10))
                .isEmpty();
        assertThat(host.log("pathseal").lines().filter(line -> line.contains("RPKI data:")))
                .hasSize(1);
    }
}
