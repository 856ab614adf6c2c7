package org.pathseal.cli.command;

import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import picocli.CommandLine.Command;

@Command(name = "rpki", description = "The RPKI data in use, and each source of it.")
final class ShowRpki extends DaemonCommand {
    @Override
    public void run() {
        print(daemon().one(ControlClient.request("show rpki")), this::describe);
    }

    static String counts(Json data) {
        return Cells.text(data, "vrps") + " VRPs, " + Cells.text(data, "aspas") + " ASPAs, "
                + Cells.text(data, "router_keys") + " router keys";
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
                    : Cells.text(file, "expired") + " expired records are left out";
            row(table, file, Cells.text(file, "path"), file.get("error").isNull() ? "loaded" : "broken", expired);
        }
        for (Json file : rpki.get("slurm").items()) {
            row(
                    table,
                    file,
                    Cells.text(file, "path"),
                    file.get("error").isNull() ? "loaded" : "broken",
                    "SLURM with " + Cells.text(file, "filters") + " filters");
        }
        Json served = rpki.get("serve");
        if (!served.isNull()) {
            console()
                    .line("Served on " + Cells.text(served, "listen") + " to " + Cells.text(served, "routers")
                            + " routers");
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
        return Cells.text(anchor, "objects") + " objects, " + Cells.text(anchor, "rejections") + " rejections, "
                + Cells.text(anchor, "warnings") + " warnings"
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
