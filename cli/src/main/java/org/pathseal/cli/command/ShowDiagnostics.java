package org.pathseal.cli.command;

import org.jspecify.annotations.Nullable;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "diagnostics", description = "What neighbors have reported about our routes (experimental).")
final class ShowDiagnostics extends DaemonCommand {
    @Parameters(arity = "0..1", paramLabel = NEIGHBOR, description = "Only this neighbor.")
    private @Nullable String name;

    @Override
    public void run() {
        print(Json.of(daemon().list(ControlClient.request("show diagnostics").put("name", name))), this::describe);
    }

    private void describe(Json neighbors) {
        Table table = new Table(console(), "FROM", "PREFIX", "STATE", "TIME", "REASON");
        for (Json neighbor : neighbors.items()) {
            String from = Cells.text(neighbor, "neighbor");
            neighbor.get("notes").texts().forEach(note -> console().line(from + ": " + Text.printable(note)));
            if (!neighbor.get("forgotten").isNull()) {
                console()
                        .line(from + ": "
                                + Plural.of(
                                        neighbor.get("forgotten").number(), "older report was", "older reports were")
                                + " forgotten for want of room");
            }
            neighbor.get("routes")
                    .items()
                    .forEach(route -> table.row(
                            from,
                            Cells.text(route, "prefix"),
                            console().state(Cells.text(route, "state")),
                            Cells.text(route, "time"),
                            Cells.text(route, "reason")));
        }
        if (table.isEmpty()) {
            console().line("No route is reported.");
        } else {
            table.print();
        }
    }
}
