package org.pathseal.cli.command;

import org.pathseal.cli.output.Cells;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import picocli.CommandLine.Command;

@Command(name = "problems", description = "What the daemon's last validation rejected or warned of, and why.")
final class RpkiProblems extends DaemonCommand {
    @Override
    public void run() {
        print(Json.of(daemon().list(ControlClient.request("rpki problems"))), problems -> {
            problems.items()
                    .forEach(problem -> console()
                            .line((problem.get("rejected").isTrue() ? console().state("rejected") : "warning ") + " "
                                    + Cells.text(problem, "uri") + ": " + Cells.text(problem, "reason")));
            if (problems.items().isEmpty()) {
                console().line("No object has a problem. `show rpki` gives the trust anchors' state.");
            }
        });
    }
}
