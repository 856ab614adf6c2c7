package org.pathseal.cli;

import org.pathseal.cli.command.Action;
import picocli.AutoComplete;
import picocli.CommandLine.Command;

@Command(name = "completion", description = "Print a completion script for bash and zsh.")
final class CompletionCommand extends Action {
    @Override
    public void run() {
        AutoComplete.bash("pathseal", commandTree().commandLine()).lines().forEach(console()::line);
    }
}
