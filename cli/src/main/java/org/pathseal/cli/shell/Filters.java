package org.pathseal.cli.shell;

import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Collectors;
import org.pathseal.cli.output.Console;
import org.pathseal.cli.output.Output;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** What may follow a {@code |}. Filters see the text without its colours. */
final class Filters {
    static final List<Grammar.Choice> CHOICES = List.of(
            new Grammar.Choice("grep", "Keep the lines that match: grep [-i] [-v] PATTERN.", true),
            new Grammar.Choice("count", "Count the lines.", true));

    private Filters() {}

    static Output chain(List<List<String>> filters, Output end) {
        Output output = end;
        for (int i = filters.size() - 1; i >= 0; i--) {
            List<String> words = filters.get(i);
            String name = words.isEmpty() ? " " : words.get(0);
            if ("grep".startsWith(name)) {
                output = grep(words.subList(1, words.size()), output);
            } else if ("count".startsWith(name) && words.size() == 1) {
                output = new Count(output);
            } else {
                throw new BadInputException("after | comes grep [-i] [-v] PATTERN, or count");
            }
        }
        return output;
    }

    private static Output grep(List<String> words, Output next) {
        String flags = words.stream().takeWhile(word -> word.matches("-[ivE]+")).collect(Collectors.joining());
        List<String> rest =
                words.stream().dropWhile(word -> word.matches("-[ivE]+")).toList();
        if (rest.size() != 1) {
            throw new BadInputException("grep takes -i, -v and one pattern; quote a pattern that holds a space or a |");
        }
        Pattern pattern;
        try {
            pattern = Pattern.compile(rest.get(0), flags.contains("i") ? Pattern.CASE_INSENSITIVE : 0);
        } catch (PatternSyntaxException e) {
            throw new BadInputException(
                    Text.quote(rest.get(0)) + " is not a regular expression: " + e.getDescription());
        }
        return new Output() {
            @Override
            public void line(String text) {
                if (pattern.matcher(Console.withoutColor(text)).find() != flags.contains("v")) {
                    next.line(text);
                }
            }

            @Override
            public void flush() {
                next.flush();
            }

            @Override
            public void stream() {
                next.stream();
            }

            @Override
            public void finish() {
                next.finish();
            }
        };
    }

    private static final class Count implements Output {
        private final Output next;
        private long lines;

        Count(Output next) {
            this.next = next;
        }

        @Override
        public void line(String text) {
            lines++;
        }

        @Override
        public void finish() {
            next.line(Long.toString(lines));
            next.finish();
        }
    }
}
