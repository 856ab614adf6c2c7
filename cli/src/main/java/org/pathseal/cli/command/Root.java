package org.pathseal.cli.command;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.cli.output.Console;
import org.pathseal.daemon.Version;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** The top of a command tree, with what its commands share. */
@Command(
        name = "pathseal",
        description = "A BGP speaker and route server that validates origin, path and signatures.",
        synopsisSubcommandLabel = "COMMAND",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Root.Release.class)
public final class Root {
    public static final List<Class<?>> DAEMON_COMMANDS = List.of(
            Show.class,
            Explain.class,
            WatchCommand.class,
            ReloadCommand.class,
            Announce.class,
            Withdraw.class,
            NeighborCommand.class,
            DumpCommand.class,
            RpkiCommand.class,
            DiagnosticsCommand.class,
            SobgpCommand.class);
    private static final int FAILURE = 1;
    private static final int USAGE = 2;

    private final Console console;
    private final Path socket;

    /** The socket is the one for commands that name none. */
    public Root(Console console, Path socket) {
        this.console = console;
        this.socket = socket;
    }

    Console console() {
        return console;
    }

    Path socket() {
        return socket;
    }

    public CommandLine tree(List<Class<?>> commands) {
        CommandLine tree = new CommandLine(this);
        commands.forEach(tree::addSubcommand);
        return tree.setAbbreviatedSubcommandsAllowed(true)
                .setAbbreviatedOptionsAllowed(true)
                .setSubcommandsCaseInsensitive(true)
                .setExpandAtFiles(false)
                .setUsageHelpWidth(100)
                .setColorScheme(Help.defaultColorScheme(console.color() ? Help.Ansi.ON : Help.Ansi.OFF))
                .setErr(console.err())
                .setParameterExceptionHandler((error, args) -> usageError(error))
                .setExecutionExceptionHandler((error, command, parsed) -> failure(error));
    }

    /** Runs one command line, and returns its exit code. */
    public int execute(CommandLine tree, String... args) {
        StringWriter help = new StringWriter();
        int code = tree.setOut(new PrintWriter(help)).execute(args);
        try {
            help.toString().lines().forEach(console::line);
            console.out().finish();
            return code;
        } catch (RuntimeException e) {
            return code != 0 ? code : failure(e);
        }
    }

    private int usageError(ParameterException error) {
        CommandLine command = error.getCommandLine();
        String cause = String.valueOf(error.getMessage()).replaceFirst("^Error: ", "");
        if (error instanceof CommandLine.UnmatchedArgumentException unmatched
                && !command.getSubcommands().isEmpty()
                && !unmatched.isUnknownOption()) {
            cause = Text.unknown(
                            "command",
                            unmatched.getUnmatched().get(0),
                            command.getSubcommands().keySet())
                    .getMessage();
        } else if (cause.startsWith("Missing required subcommand")) {
            command.usage(console.err());
            return USAGE;
        }
        String name = command.getCommandSpec().qualifiedName();
        console.error(cause + " (see: " + (name + " --help").strip() + ")");
        return USAGE;
    }

    private int failure(Exception error) {
        if (error instanceof CancellationException) {
            return 0;
        }
        try {
            console.out().flush();
        } catch (BadInputException | CancellationException outputIsGone) {
            // The first error is the one to report.
        }
        if (error instanceof BadInputException) {
            console.error(String.valueOf(error.getMessage()));
        } else {
            Faults.report("running the command", error);
        }
        return FAILURE;
    }

    static final class Release implements IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"pathseal " + Version.number()};
        }
    }
}
