package org.pathseal.cli.command;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;

@Command(name = "rpki", description = "The RPKI data in use, and each source of it.")
final class ShowRpki extends DaemonCommand {
    @Override
    public void run() {
        print(daemon().one(ControlClient.request("show rpki")), this::describe);
    }

    static String counts(Json data) {
        return Plural.of(data.get("vrps").number(), "VRP") + ", "
                + Plural.of(data.get("aspas").number(), "ASPA") + ", "
                + Plural.of(data.get("router_keys").number(), "router key");
    }

    private void describe(Json rpki) {
        console().line("In use: " + counts(rpki));
        Table table = new Table(
                console(), "SOURCE", "STATE", ">VERSION", ">SERIAL", ">VRPS", ">ASPAS", ">KEYS", ">AGE", "NOTE");
        for (Json cache : rpki.get("caches").items()) {
            boolean standsIn =
                    cache.get("used").isTrue() && !cache.get("state").text().equals("synced");
            row(
                    table,
                    cache,
                    Cells.text(cache, "name"),
                    Cells.text(cache, "state"),
                    standsIn ? "its last data is in use" : "");
        }
        for (Json anchor : rpki.get("trust_anchors").items()) {
            row(table, anchor, Cells.text(anchor, "name"), Cells.text(anchor, "state"), anchorNote(anchor));
        }
        for (Json file : rpki.get("files").items()) {
            String expired = file.get("expired").number() == 0
                    ? ""
                    : Plural.of(file.get("expired").number(), "expired record is", "expired records are") + " left out";
            row(
                    table,
                    file,
                    Cells.text(file, "path"),
                    file.get("error").isNull() ? "loaded" : "broken",
                    Stream.of(expired, file.get("stale").isTrue() ? "stale: built at " + Cells.text(file, "built") : "")
                            .filter(part -> !part.isEmpty())
                            .collect(Collectors.joining("; ")));
        }
        for (Json file : rpki.get("slurm").items()) {
            row(
                    table,
                    file,
                    Cells.text(file, "path"),
                    file.get("error").isNull() ? "loaded" : "broken",
                    "SLURM with " + Plural.of(file.get("filters").number(), "filter"));
        }
        Json served = rpki.get("serve");
        if (!served.isNull()) {
            console()
                    .line("Served on " + Cells.text(served, "listen") + " to "
                            + Plural.of(served.get("routers").number(), "router"));
        }
        if (table.isEmpty()) {
            console().line("No sources are configured; see rpki.caches, rpki.trust-anchors and rpki.files.");
        } else {
            console().line("");
            table.print();
        }
    }

    private static String anchorNote(Json anchor) {
        if (anchor.get("objects").isNull()) {
            return "";
        }
        return Plural.of(anchor.get("objects").number(), "object") + ", "
                + Plural.of(anchor.get("rejections").number(), "rejection") + ", "
                + Plural.of(anchor.get("warnings").number(), "warning")
                + (anchor.get("key_rolls_at").isNull()
                        ? ""
                        : "; a new key takes over at " + Cells.text(anchor, "key_rolls_at"));
    }

    private void row(Table table, Json source, String name, String state, String note) {
        table.row(
                name,
                console().state(state),
                Cells.text(source, "version"),
                Cells.text(source, "serial"),
                Cells.text(source, "vrps"),
                Cells.text(source, "aspas"),
                Cells.text(source, "router_keys"),
                Cells.age(source, "age_seconds"),
                Stream.of(Cells.text(source, "error"), note)
                        .filter(part -> !part.isEmpty())
                        .collect(Collectors.joining("; ")));
    }
}
