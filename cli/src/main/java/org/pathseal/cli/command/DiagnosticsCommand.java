package org.pathseal.cli.command;

import org.jspecify.annotations.Nullable;
import org.pathseal.cli.output.Cells;
import org.pathseal.daemon.control.ControlClient;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
        name = "diagnostics",
        description = "The diagnostic message (experimental).",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = DiagnosticsCommand.Query.class)
final class DiagnosticsCommand {
    @Command(name = "query", description = "Ask a neighbor which of our routes are invalid or not found.")
    static final class Query extends DaemonCommand {
        @Parameters(index = "0", paramLabel = NEIGHBOR, description = "The neighbor.")
        private String name = "";

        @Parameters(
                index = "1",
                arity = "0..1",
                paramLabel = "PREFIX",
                description = "Only this prefix, or the longest that covers this address.")
        private @Nullable String prefix;

        @Override
        public void run() {
            print(
                    daemon().one(ControlClient.request("diagnostics query")
                            .put("name", name)
                            .put("prefix", prefix == null ? null : prefixOrAddress(prefix))),
                    asked ->
                            console().line("Asked. For the answer: show diagnostics " + Cells.text(asked, "neighbor")));
        }
    }
}
