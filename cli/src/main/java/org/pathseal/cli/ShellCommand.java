package org.pathseal.cli;

import java.nio.file.Path;
import org.pathseal.cli.command.Action;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.shell.Shell;
import org.pathseal.daemon.config.SocketPaths;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "shell",
        description = "The interactive shell. Without a terminal, it runs the commands on standard input.")
final class ShellCommand extends Action {
    @Option(
            names = {"-s", "--socket"},
            paramLabel = "SOCKET",
            description = "The daemon's control socket (or PATHSEAL_SOCKET).")
    private Path socket = SocketPaths.forClient();

    @Override
    public void run() {
        Json status = new ControlClient(socket).one(ControlClient.request("show status"));
        Shell shell = new Shell(console(), socket);
        if (console().interactive()) {
            console()
                    .line("Pathseal " + Cells.text(status, "version") + ", AS" + Cells.text(status, "asn")
                            + ". Type ? for help.");
            shell.runOnTerminal();
            return;
        }
        int failures = shell.runScript(System.in);
        if (failures > 0) {
            throw new BadInputException(Plural.of(failures, "command") + " failed");
        }
    }
}
