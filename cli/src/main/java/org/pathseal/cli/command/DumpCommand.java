package org.pathseal.cli.command;

import org.pathseal.cli.output.Cells;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;

@Command(name = "dump", description = "Write the table to mrt.directory now, as an MRT file.")
final class DumpCommand extends DaemonCommand {
    @Override
    public void run() {
        print(
                daemon().one(ControlClient.request("dump")),
                dump -> console()
                        .line("Wrote " + Plural.of(dump.get("routes").number(), "route") + " to "
                                + Cells.text(dump, "file")));
    }
}
