package org.pathseal.labs;

import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.input.Json;

/** FRR's bgpd, with zebra for next hops. */
final class Frr {
    final Host host;

    Frr(Host host, String configuration) {
        this.host = host;
        host.write("frr.conf", configuration);
        host.run("install -d -o frr -g frr /run/frr");
        host.start("zebra", "exec /usr/lib/frr/zebra -f /dev/null -P 0 --log stdout");
        await().ignoreExceptions()
                .until(() -> host.run("test -S /run/frr/zserv.api").isEmpty());
        start();
    }

    void start() {
        host.start("bgpd", "exec /usr/lib/frr/bgpd -f /lab/frr.conf -M rpki -P 0 --log stdout");
        await().ignoreExceptions().until(() -> ask("show running-config").contains("router bgp"));
    }

    String ask(String... commands) {
        return host.run("vtysh"
                + Stream.of(commands).map(command -> " -c '" + command + "'").collect(Collectors.joining()));
    }

    /** Its paths for a prefix. */
    List<Json> paths(String prefix) {
        return Json.parse(ask("show bgp " + (prefix.contains(":") ? "ipv6" : "ipv4") + " unicast " + prefix + " json"))
                .get("paths")
                .items();
    }

    Json awaitPath(String prefix) {
        return await().until(() -> paths(prefix), paths -> !paths.isEmpty()).get(0);
    }

    Json neighbor() {
        return Json.parse(ask("show bgp neighbors 192.0.2.1 json")).get("192.0.2.1");
    }

    static String asPath(Json path) {
        return path.get("aspath").get("string").text();
    }

    static String nextHop(Json path) {
        return path.get("nexthops").items().get(0).get("ip").text();
    }
}
