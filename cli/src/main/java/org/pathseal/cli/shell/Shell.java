package org.pathseal.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.jline.reader.Candidate;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.Reference;
import org.jline.reader.UserInterruptException;
import org.jline.terminal.Terminal;
import org.pathseal.cli.output.Console;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** The shell: a line editor on a terminal, and otherwise a reader of commands from standard input. */
public final class Shell {
    private final Console console;
    private final Interpreter interpreter;

    public Shell(Console console, Path socket) {
        this.console = console;
        this.interpreter = new Interpreter(console, socket);
    }

    /** Runs every line, and returns how many failed. */
    public int runScript(InputStream script) {
        int failures = 0;
        BufferedReader lines = new BufferedReader(new InputStreamReader(script, UTF_8));
        try {
            for (String line; !interpreter.hasExited() && (line = lines.readLine()) != null; ) {
                failures += interpreter.run(line.replace("\ufeff", ""), console.out()) == 0 ? 0 : 1;
            }
        } catch (IOException e) {
            throw new BadInputException("cannot read the commands: " + Text.cause(e));
        }
        return failures;
    }

    public void runOnTerminal() {
        console.out().flush();
        try (Terminal terminal = SystemTerminal.open()) {
            LineReader reader = lineReader(terminal);
            Thread shellThread = Thread.currentThread();
            terminal.handle(Terminal.Signal.INT, signal -> shellThread.interrupt());
            while (!interpreter.hasExited() && readAndRun(reader)) {
                if (Thread.interrupted()) {
                    terminal.writer().println();
                }
            }
        } catch (IOException e) {
            throw new BadInputException("cannot use the terminal: " + Text.cause(e));
        }
    }

    /** Returns false at the end of input. */
    private boolean readAndRun(LineReader reader) {
        try {
            interpreter.run(reader.readLine("pathseal> "), new Pager(reader.getTerminal()));
            return true;
        } catch (UserInterruptException lineAbandoned) {
            return true;
        } catch (EndOfFileException e) {
            return false;
        }
    }

    private LineReader lineReader(Terminal terminal) {
        LineReaderBuilder builder = LineReaderBuilder.builder()
                .terminal(terminal)
                .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
                .option(LineReader.Option.INSERT_TAB, false)
                .completer((reader, line, candidates) -> complete(line.line().substring(0, line.cursor()), candidates));
        Path home = Path.of(Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")));
        LineReader reader = (Files.isWritable(home)
                        ? builder.variable(LineReader.HISTORY_FILE, home.resolve(".pathseal_history"))
                        : builder)
                .build();
        reader.getWidgets().put("describe-choices", () -> describeChoices(reader));
        requireNonNull(reader.getKeyMaps().get(LineReader.MAIN)).bind(new Reference("describe-choices"), "?");
        return reader;
    }

    private void complete(String text, List<Candidate> candidates) {
        try {
            interpreter.grammar().choicesAt(text).stream()
                    .filter(Grammar.Choice::literal)
                    .forEach(choice -> candidates.add(new Candidate(choice.word())));
        } catch (BadInputException insideQuotes) {
            candidates.clear();
        }
    }

    /** Inside quotes, a question mark is only text. */
    private boolean describeChoices(LineReader reader) {
        String text = reader.getBuffer().upToCursor();
        StringJoiner lines = new StringJoiner("\n").add("pathseal> " + Text.printable(text) + "?");
        try {
            interpreter.describeChoices(text, lines::add);
            reader.printAbove(lines.toString());
        } catch (BadInputException insideQuotes) {
            reader.getBuffer().write('?');
        }
        return true;
    }
}
