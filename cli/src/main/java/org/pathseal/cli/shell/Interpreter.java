package org.pathseal.cli.shell;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CancellationException;
import org.pathseal.cli.command.Root;
import org.pathseal.cli.output.Console;
import org.pathseal.cli.output.Output;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import picocli.CommandLine;

/** Runs the shell's lines, whether they come from a terminal or a script. */
final class Interpreter {
    private final Console console;
    private final Path socket;
    private final Grammar grammar;
    private boolean exited;

    Interpreter(Console console, Path socket) {
        this.console = console;
        this.socket = socket;
        this.grammar = new Grammar(tree(new Root(console, socket)).getCommandSpec(), this::neighborNames);
    }

    Grammar grammar() {
        return grammar;
    }

    boolean hasExited() {
        return exited;
    }

    /** Returns the line's exit code. */
    int run(String line, Output screen) {
        try {
            if (line.stripTrailing().endsWith("?") && !line.contains("#") && !line.contains("|")) {
                describeChoices(line.substring(0, line.lastIndexOf('?')), screen);
                return 0;
            }
            CommandText text = CommandText.parse(line);
            List<String> words = new ArrayList<>(text.command());
            String first = words.isEmpty() ? "" : words.get(0).toLowerCase(Locale.ROOT);
            exited = !first.isEmpty() && ("quit".startsWith(first) || (first.length() > 2 && "exit".startsWith(first)));
            if (first.isEmpty() || exited) {
                return 0;
            }
            if ("help".startsWith(first) && words.size() == 1) {
                describeChoices("", screen);
                screen.line("");
                screen.line(
                        "Tab completes, ? says what may follow, and words may be cut short. Add | grep PATTERN to filter.");
                screen.finish();
                return 0;
            }
            if ("help".startsWith(first)) {
                words.remove(0);
                words.add("--help");
            }
            Root root = new Root(console.writingTo(Filters.chain(text.filters(), screen)), socket);
            return root.execute(tree(root), words.toArray(String[]::new));
        } catch (BadInputException e) {
            console.error(String.valueOf(e.getMessage()));
            return 2;
        } catch (CancellationException e) {
            return 0;
        }
    }

    void describeChoices(String text, Output screen) {
        Table table = new Table(console.writingTo(screen), "", "", "");
        grammar.choicesAt(text).forEach(choice -> table.row("", Text.printable(choice.word()), choice.help()));
        (table.isEmpty() ? table.row("", "(nothing fits here)", "") : table).print();
        screen.flush();
    }

    private static CommandLine tree(Root root) {
        return root.tree(Root.DAEMON_COMMANDS).setCommandName("");
    }

    private List<String> neighborNames() {
        try {
            return new ControlClient(socket)
                    .list(ControlClient.request("names")).stream()
                            .map(Json::text)
                            .sorted()
                            .toList();
        } catch (BadInputException daemonIsGone) {
            return List.of();
        }
    }
}
