package org.pathseal.labs;

import static org.awaitility.Awaitility.await;

import java.util.List;
import org.pathseal.input.Json;

/** Pathseal as a user has it: the launcher and the packaged jars. */
final class Pathseal {
    static final String COMMAND = "/lab/pathseal/bin/pathseal ";

    final Host host;

    Pathseal(Host host) {
        this.host = host;
    }

    Pathseal start(String configuration) {
        host.write("pathseal.conf", configuration);
        host.start("pathseal", "exec " + COMMAND + "run -c pathseal.conf");
        await().ignoreExceptions()
                .until(() -> host.run("test -S /run/pathseal/control.sock && " + COMMAND + "show status")
                        .contains("Pathseal"));
        return this;
    }

    String run(String arguments) {
        return host.run(COMMAND + arguments);
    }

    Json json(String arguments) {
        return Json.parse(run(arguments + " --json"));
    }

    Json reload(String configuration) {
        host.write("pathseal.conf", configuration);
        return json("reload");
    }

    Json neighbor(String name) {
        return json("show neighbors " + name).items().get(0);
    }

    /** One field of each path of a prefix, best first. */
    List<String> routes(String prefix, String field) {
        return json("show routes " + prefix).items().stream()
                .map(route -> route.get(field).text())
                .toList();
    }

    void awaitEstablished(int sessions) {
        await().until(() -> json("show status").get("established").number() == sessions);
    }
}
