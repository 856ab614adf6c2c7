package org.pathseal.cli.command;

import org.pathseal.cli.output.Cells;
import org.pathseal.daemon.control.ControlClient;
import picocli.CommandLine.Command;

@Command(name = "refresh", description = "Have the daemon fetch and validate from its trust anchors now.")
final class RpkiRefresh extends DaemonCommand {
    @Override
    public void run() {
        print(
                daemon().one(ControlClient.request("rpki refresh")),
                started -> console().line("Validating: " + Cells.text(started, "trust_anchors")));
    }
}
