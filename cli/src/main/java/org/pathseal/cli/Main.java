package org.pathseal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.pathseal.cli.command.Root;
import org.pathseal.cli.demo.DemoCommand;
import org.pathseal.cli.ixf.ImportCommand;
import org.pathseal.cli.output.Console;
import org.pathseal.cli.replay.ReplayCommand;
import org.pathseal.daemon.config.SocketPaths;
import picocli.CommandLine.Command;

/** The entry point. */
public final class Main {
    private Main() {}

    public static void main(String[] args) {
        // Our own code never uses the default, but libraries do, and their words and digits reach our messages.
        Locale.setDefault(Locale.ROOT);
        if (Boolean.getBoolean("pathseal.stderrOnStdin")) { // the launcher says why
            System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.in), true, UTF_8));
        }
        System.exit(run(Console.system(), args));
    }

    public static int run(Console console, String... args) {
        List<Class<?>> commands =
                new ArrayList<>(List.of(DemoCommand.class, RunCommand.class, CheckCommand.class, ShellCommand.class));
        commands.addAll(Root.DAEMON_COMMANDS);
        commands.addAll(List.of(
                ValidateCommand.class, ReplayCommand.class, KeysCommand.class, DnsCommand.class, ImportCommand.class));
        // Reading a command's annotations takes time, so one that is named in full is the only one read.
        List<Class<?>> named = commands.stream()
                .filter(type -> args.length > 0
                        && type.getAnnotation(Command.class).name().equals(args[0]))
                .toList();
        commands.addAll(List.of(CompletionCommand.class, ManualCommand.class)); // these two describe all the others
        Root root = new Root(console, SocketPaths.forClient());
        return root.execute(root.tree(named.isEmpty() ? commands : named), args);
    }
}
