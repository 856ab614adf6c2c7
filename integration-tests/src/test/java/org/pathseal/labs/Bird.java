package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

/** BIRD 2. */
final class Bird {
    final Host host;

    Bird(Host host, String configuration) {
        this.host = host;
        host.write("bird.conf", configuration);
        start("");
    }

    void start(String options) {
        host.start("bird", "mkdir -p /run/bird; exec bird -f -c bird.conf " + options);
        await().until(() -> ask("show status").contains("Router ID"));
    }

    String ask(String command) {
        return host.run("birdc '" + command + "' || true");
    }

    void reconfigure(String configuration) {
        host.write("bird.conf", configuration);
        assertThat(ask("configure")).contains("Reconfigur");
    }

    /** Its BGP routes for a prefix with all their attributes, or empty. */
    String route(String prefix) {
        String answer = ask("show route all " + prefix + " where source = RTS_BGP");
        return answer.contains("BGP.") ? answer : "";
    }

    String awaitRoute(String prefix) {
        return await().until(() -> route(prefix), route -> !route.isEmpty());
    }
}
