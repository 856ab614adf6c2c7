package org.pathseal.daemon.config;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Lists the assignments of one file's text, in order. The text has already been parsed, so its syntax is known to be right. */
final class AssignmentScanner {
    private static final String TRIPLE_QUOTE = "\"\"\"";
    private static final Pattern INCLUDE = Pattern.compile("include(?:\\s*\"|\\s+[a-z]+\\()");

    private final String text;
    private final Path file;
    private final Iterator<List<Assignment>> includes;
    private final List<Assignment> found = new ArrayList<>();
    private int at;
    private int line = 1;

    private AssignmentScanner(String text, Path file, Iterator<List<Assignment>> includes) {
        this.text = text;
        this.file = file;
        this.includes = includes;
    }

    /** The assignments of the included files are given in the order of their include statements, and take their places. */
    static List<Assignment> scan(String text, Path file, List<List<Assignment>> includes) {
        AssignmentScanner scanner = new AssignmentScanner(text, file, includes.iterator());
        scanner.skipBlanks(true);
        scanner.take("{");
        scanner.fields(List.of());
        return scanner.found;
    }

    /** Reads up to and including the brace that closes an object. */
    private void fields(List<String> parent) {
        for (skipBlanks(true); at < text.length() && !take("}"); skipBlanks(true)) {
            if (INCLUDE.matcher(text).region(at, text.length()).lookingAt()) {
                take("include");
                skipBlanks(true);
                value(null, new StringBuilder(), new ArrayList<>());
                includeAt(parent);
            } else {
                field(parent);
            }
        }
    }

    private void includeAt(List<String> parent) {
        for (Assignment inner : includes.hasNext() ? includes.next() : List.<Assignment>of()) {
            // HOCON looks an included file's substitution up beside the include statement first, and then at the root.
            List<List<String>> references = inner.references().stream()
                    .flatMap(key -> Stream.of(join(parent, key), key).distinct())
                    .toList();
            found.add(new Assignment(
                    join(parent, inner.path()),
                    inner.file(),
                    inner.line(),
                    inner.depth() + 1,
                    inner.dotted(),
                    inner.value(),
                    references,
                    inner.appends()));
        }
    }

    private void field(List<String> parent) {
        int start = line;
        List<String> key = key("=:{+");
        boolean appends = take("+=");
        if (!appends && !take("=")) {
            take(":");
        }
        skipBlanks(true);
        List<String> path = join(parent, key);
        int place = found.size();
        StringBuilder value = new StringBuilder();
        List<List<String>> references = new ArrayList<>();
        value(path, value, references);
        found.add(
                place,
                new Assignment(
                        path, file, start, 0, key.size() > 1, value.toString(), List.copyOf(references), appends));
    }

    /** Reads the parts of a key, up to one of these characters. */
    private List<String> key(String ends) {
        List<String> parts = new ArrayList<>(2);
        StringBuilder part = new StringBuilder();
        for (skipBlanks(true); at < text.length() && ends.indexOf(text.charAt(at)) < 0; skipBlanks(true)) {
            if (take(".")) {
                parts.add(part.toString());
                part.setLength(0);
            } else {
                word(part);
            }
        }
        parts.add(part.toString());
        return parts;
    }

    /** Reads a value to its end. The fields of a block are assignments of their own, unless the block is in a list. */
    private void value(@Nullable List<String> path, StringBuilder value, List<List<String>> references) {
        int depth = 0;
        for (skipBlanks(false); at < text.length(); skipBlanks(false)) {
            char next = text.charAt(at);
            if (depth == 0 && "\n,}".indexOf(next) >= 0) {
                return;
            }
            if (take("${")) {
                value.append(take("?") ? Assignment.OPTIONAL : "$");
                references.add(key("}"));
                take("}");
            } else if (depth == 0 && path != null && take("{")) {
                value.append(Assignment.BLOCK);
                fields(path);
            } else if (next == '\n' || next == ',') {
                skipBlanks(true);
                value.append(
                        value.isEmpty()
                                        || "[{".indexOf(value.charAt(value.length() - 1)) >= 0
                                        || text.startsWith("]", at)
                                ? ""
                                : ",");
            } else {
                if (next == 'i'
                        && INCLUDE.matcher(text).region(at, text.length()).lookingAt()
                        && includes.hasNext()) {
                    for (Assignment inner : includes.next()) {
                        value.append(inner.value());
                        references.addAll(inner.references());
                    }
                }
                depth += "[{".indexOf(next) >= 0 ? 1 : "]}".indexOf(next) >= 0 ? -1 : 0;
                word(value);
            }
        }
    }

    /** Copies one character, or the content of one quoted string. */
    private void word(StringBuilder into) {
        int start = at;
        if (take(TRIPLE_QUOTE)) {
            at = text.indexOf(TRIPLE_QUOTE, at) + TRIPLE_QUOTE.length();
            while (text.startsWith("\"", at)) {
                at++;
            }
            into.append(text, start + TRIPLE_QUOTE.length(), at - TRIPLE_QUOTE.length());
            line += (int)
                    text.substring(start, at).chars().filter(c -> c == '\n').count();
        } else if (take("\"")) {
            while (!take("\"")) {
                at += text.charAt(at) == '\\' ? 2 : 1;
            }
            into.append(text, start + 1, at - 1);
        } else {
            into.append(text.charAt(at++));
        }
    }

    /** Skips white space and comments, and if asked also what separates fields: line ends and commas. */
    private void skipBlanks(boolean separators) {
        while (at < text.length()) {
            char next = text.charAt(at);
            if (next == '#' || text.startsWith("//", at)) {
                int end = text.indexOf('\n', at);
                at = end < 0 ? text.length() : end;
            } else if ((next == '\n' || next == ',') ? separators : isBlank(next)) {
                line += next == '\n' ? 1 : 0;
                at++;
            } else {
                return;
            }
        }
    }

    private static boolean isBlank(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c) || c == '\ufeff';
    }

    private boolean take(String expected) {
        boolean there = text.startsWith(expected, at);
        at += there ? expected.length() : 0;
        return there;
    }

    private static List<String> join(List<String> first, List<String> second) {
        return first.isEmpty()
                ? second
                : Stream.concat(first.stream(), second.stream()).toList();
    }
}
