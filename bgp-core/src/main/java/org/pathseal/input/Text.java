package org.pathseal.input;

import java.io.EOFException;
import java.io.UncheckedIOException;
import java.net.NoRouteToHostException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Keeps text from users and peers harmless on a terminal and in a log. */
public final class Text {
    private static final int MAX_QUOTED = 80;

    private Text() {}

    /** Escapes whatever could move the cursor, start a new line or turn the writing direction. */
    public static String printable(String text) {
        if (text.codePoints().noneMatch(Text::isUnsafe)) {
            return text;
        }
        StringBuilder out = new StringBuilder();
        text.codePoints().forEach(c -> {
            if (isUnsafe(c)) {
                out.append(String.format(Locale.ROOT, "\\u%04x", c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    /** Quotes a value for an error message, cut short if it is long. */
    public static String quote(String text) {
        return "'" + printable(text.length() > MAX_QUOTED ? text.substring(0, MAX_QUOTED) + "..." : text) + "'";
    }

    /** Says in a few words why an operation on a file or socket failed. */
    public static String cause(Throwable failure) {
        if (failure instanceof UncheckedIOException && failure.getCause() != null) {
            return cause(failure.getCause());
        }
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        if (failure instanceof FileAlreadyExistsException) {
            return "a file of that name is in the way";
        }
        if (failure instanceof NoRouteToHostException) {
            // Netty gives this for an unreachable network too, with the word null as its message.
            return "No route to host";
        }
        String message = failure instanceof FileSystemException file ? file.getReason() : failure.getMessage();
        if (message == null || message.isEmpty()) {
            return failure instanceof EOFException
                    ? "it ends early"
                    : failure.getClass().getSimpleName();
        }
        // Netty's native transport puts the system call in front and the address behind.
        return printable(
                message.replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "").replaceFirst(": /.*$", ""));
    }

    /** Returns the spelling of an enum constant in configuration, commands and JSON. */
    public static String label(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** Finds the constant with this label, in any letter case. */
    public static <T extends Enum<T>> T choice(String text, Class<T> type) {
        return choice(text, List.of(type.getEnumConstants()), Text::label);
    }

    public static <T> T choice(String text, Collection<T> choices, Function<T, String> label) {
        String wanted = text.strip().replace('_', '-');
        for (T choice : choices) {
            if (label.apply(choice).equalsIgnoreCase(wanted)) {
                return choice;
            }
        }
        throw new BadInputException(
                quote(text) + " is not one of " + choices.stream().map(label).collect(Collectors.joining(", ")));
    }

    /** Reads a decimal number between the bounds, both included. */
    public static long number(String text, long min, long max) {
        long value = digits(text.strip());
        if (value < min || value > max) {
            throw new BadInputException(quote(text) + " is not a whole number from " + min + " to " + max);
        }
        return value;
    }

    /** Returns the value of up to 18 ASCII digits, or -1 for anything else. */
    public static long digits(String text) {
        if (text.isEmpty() || text.length() > 18) {
            return -1;
        }
        long value = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (c < '0' || c > '9') {
                return -1;
            }
            value = value * 10 + c - '0';
        }
        return value;
    }

    /** The error for a name that refers to nothing. */
    public static BadInputException unknown(String kind, String name, Collection<String> known) {
        return new BadInputException("there is no " + kind + " " + quote(name)
                + nearest(name, known)
                        .map(near -> "; the nearest is " + printable(near))
                        .orElse(""));
    }

    /** Returns the candidate that the fewest edits turn the word into. */
    public static Optional<String> nearest(String word, Collection<String> candidates) {
        String typed = word.substring(0, Math.min(word.length(), MAX_QUOTED)).toLowerCase(Locale.ROOT);
        return candidates.stream().sorted().min(Comparator.comparingInt(candidate -> distance(typed, candidate)));
    }

    private static int distance(String a, String b) {
        int[] row = IntStream.rangeClosed(0, b.length()).toArray();
        for (int i = 1; i <= a.length(); i++) {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.length(); j++) {
                int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
            }
        }
        return row[b.length()];
    }

    private static boolean isUnsafe(int c) {
        int type = Character.getType(c);
        return type == Character.CONTROL
                || type == Character.FORMAT
                || type == Character.LINE_SEPARATOR
                || type == Character.PARAGRAPH_SEPARATOR
                || type == Character.SURROGATE;
    }
}
