package org.pathseal.cli;

import org.pathseal.cli.command.Action;
import org.pathseal.daemon.Version;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The commands' own descriptions are the source, so the page cannot fall behind them. */
@Command(name = "manual", description = "Print the man page, in roff.")
final class ManualCommand extends Action {
    private static final String HEAD = """
    .SH NAME
    pathseal \\- BGP speaker and route server that validates origin, path and signatures
    .SH SYNOPSIS
    .B pathseal
    .I COMMAND
    .RI [ ARGUMENT ...]
    .SH DESCRIPTION
    Pathseal checks the origin (ROV), path (ASPA) and signatures (BGPsec) of every route, and can say why any was dropped.
    Every command takes \\fB\\-\\-help\\fR.
    .SH COMMANDS""";

    private static final String TAIL = """
    .SH ENVIRONMENT
    .TP
    .B PATHSEAL_SOCKET
    The control socket, where \\fB\\-s\\fR is not given.
    .TP
    .B PATHSEAL_JAVA
    The java program to run, instead of the newest that is installed.
    .TP
    .B PATHSEAL_JAVA_OPTS
    Further JVM options.
    .SH FILES
    .TP
    .I /etc/pathseal/pathseal.conf
    The configuration of the systemd service.
    .TP
    .I /run/pathseal/control.sock
    Its control socket, open to the group pathseal.
    .TP
    .I /usr/share/doc/pathseal
    The manual, examples, and reference.conf with every configuration key.
    .SH EXIT STATUS
    0, or 1 for a failure, or 2 for a usage error.""";

    @Override
    public void run() {
        console().line(".TH PATHSEAL 1 \"\" \"pathseal " + Version.number() + "\"");
        console().line(HEAD);
        describe(commandTree());
        console().line(TAIL);
    }

    private void describe(CommandSpec command) {
        if (!command.subcommands().isEmpty()) {
            command.subcommands().values().stream().distinct().forEach(child -> describe(child.getCommandSpec()));
            return;
        }
        console().line(".SS \"" + roff(command.qualifiedName()) + "\"");
        console().line(roff(command.usageMessage().description()));
        for (ArgSpec argument : command.args()) {
            if (argument instanceof OptionSpec option && (option.usageHelp() || option.versionHelp())) {
                continue;
            }
            String names = argument instanceof OptionSpec option
                    ? "\\fB" + roff(String.join(", ", option.names())) + "\\fR "
                    : "";
            console().line(".TP");
            console()
                    .line((names + (argument.arity().max() > 0 ? "\\fI" + roff(argument.paramLabel()) + "\\fR" : ""))
                            .strip());
            console().line(roff(argument.description()));
        }
    }

    private static String roff(String... lines) {
        return "\\&" + String.join(" ", lines).replace("\\", "\\e").replace("-", "\\-");
    }
}
