package org.pathseal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStreamWriter;
import java.io.PrintWriter;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import org.pathseal.input.Text;

/**
 * Where a command writes.
 *
 * @param showsProgress standard error is a terminal
 * @param interactive standard input and output are a terminal
 */
public record Console(Output out, PrintWriter err, boolean color, boolean showsProgress, boolean interactive) {
    private static final Pattern ESCAPES = Pattern.compile("\u001b\\[\\d+m");
    private static final Set<String> GOOD = Set.of("valid", "established", "synced", "best", "sent");
    private static final Set<String> BAD = Set.of("invalid", "not-valid", "down", "idle", "rejected", "not sent");

    /** The launcher says which streams are terminals, since Java 17 cannot tell them apart. */
    public static Console system() {
        String terminals = System.getProperty("pathseal.terminals", "");
        boolean capable = !"dumb".equals(System.getenv("TERM"));
        boolean colorWanted =
                Objects.requireNonNullElse(System.getenv("NO_COLOR"), "").isEmpty();
        return new Console(
                Output.to(new FileOutputStream(FileDescriptor.out)),
                new PrintWriter(new OutputStreamWriter(System.err, UTF_8), true),
                terminals.contains("1") && capable && colorWanted,
                terminals.contains("2") && capable,
                terminals.contains("0") && terminals.contains("1"));
    }

    public Console writingTo(Output other) {
        return new Console(other, err, color, showsProgress, interactive);
    }

    public void line(String text) {
        out.line(text);
    }

    public void error(String message) {
        err.println("pathseal: " + Text.printable(message));
    }

    public void warn(String message) {
        error("warning: " + message);
    }

    /** Colours a verdict or state by what it means. */
    public String state(String word) {
        return GOOD.contains(word) ? paint(32, word) : BAD.contains(word) ? bad(word) : word;
    }

    public String bad(String text) {
        return paint(31, text);
    }

    public String bold(String text) {
        return paint(1, text);
    }

    public static String withoutColor(String text) {
        return text.indexOf('\u001b') < 0 ? text : ESCAPES.matcher(text).replaceAll("");
    }

    private String paint(int code, String text) {
        return color && !text.isEmpty() ? "\u001b[" + code + "m" + text + "\u001b[0m" : text;
    }
}
