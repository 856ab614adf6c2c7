package org.pathseal.cli.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.input.BadInputException;

/** A typed line as words: those of the command, then those of each filter behind a {@code |}. */
record CommandText(List<String> command, List<List<String>> filters) {
    static CommandText parse(String line) {
        List<List<String>> parts = new ArrayList<>(List.of(new ArrayList<>()));
        Matcher token = Pattern.compile("\\s*+(?:(\\|)|(#.*)|((?:\"[^\"]*+\"|'[^']*+'|[^\\s\"'|]++)++))")
                .matcher(line.stripTrailing());
        for (int at = 0; at < line.stripTrailing().length(); at = token.end()) {
            if (!token.region(at, line.stripTrailing().length()).lookingAt()) {
                throw new BadInputException("a quote is not closed");
            }
            if (token.group(1) != null) {
                parts.add(new ArrayList<>());
            } else if (token.group(3) != null) {
                parts.get(parts.size() - 1).add(token.group(3).replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"));
            }
        }
        return new CommandText(parts.get(0), parts.subList(1, parts.size()));
    }
}
