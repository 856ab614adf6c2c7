package org.pathseal.cli.command;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "reload", description = "Apply the configuration file. A bad file changes nothing.")
final class ReloadCommand extends DaemonCommand {
    @Option(names = "--dry-run", description = "Only say what would happen.")
    private boolean dryRun;

    @Option(names = "--list", description = "List each route that changes sides.")
    private boolean list;

    @Override
    public void run() {
        Json result = daemon().one(ControlClient.request("reload").put("dry_run", dryRun));
        result.get("warnings").texts().forEach(console()::warn);
        print(result, this::describe);
    }

    private void describe(Json result) {
        console().line(dryRun ? "Nothing was changed. A reload would give:" : "Reloaded.");
        Table facts = Table.facts(console());
        for (String change : List.of("added", "removed", "reset")) {
            String names = Cells.text(result.get("neighbors"), change);
            facts.row("Neighbors " + change, names.isEmpty() ? "none" : names);
        }
        Json routes = result.get("routes");
        facts.row(
                        "Routes",
                        Cells.text(routes, "newly_accepted") + " newly accepted, "
                                + Cells.text(routes, "newly_rejected") + " newly rejected"
                                + (routes.get("interrupted").number() == 0
                                        ? ""
                                        : ", " + Cells.text(routes, "interrupted")
                                                + " gone with the sessions that end"))
                .print();
        if (list) {
            listRoutes(routes.get("changes").items());
            return;
        }
        Table table = new Table(console(), "FROM", "NOW", ">ROUTES", "REASON", "SUCH AS");
        for (Json change : routes.get("changes").items()) {
            String now = Cells.text(change, "change");
            table.row(
                    Cells.text(change, "neighbor"),
                    console().state(now),
                    Cells.text(change, "routes"),
                    (now.equals("accepted") ? "was: " : "") + Cells.text(change, "reason_text"),
                    Text.printable(
                            change.get("examples").texts().stream().limit(3).collect(Collectors.joining(" "))));
        }
        if (!table.isEmpty()) {
            console().line("");
            table.print();
        }
    }

    private void listRoutes(List<Json> changes) {
        Table table = new Table(console(), "FROM", "PREFIX", "NOW", "REASON");
        for (Json change : changes) {
            String now = Cells.text(change, "change");
            List<String> prefixes = new ArrayList<>(change.get("prefixes").texts());
            long unlisted = change.get("routes").number() - prefixes.size();
            if (unlisted > 0) {
                prefixes.add("and " + unlisted + " more");
            }
            prefixes.forEach(prefix -> table.row(
                    Cells.text(change, "neighbor"),
                    prefix,
                    console().state(now),
                    (now.equals("accepted") ? "was: " : "") + Cells.text(change, "reason")));
        }
        if (!table.isEmpty()) {
            console().line("");
            table.print();
        }
    }
}
