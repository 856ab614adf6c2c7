package org.pathseal.cli.shell;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.pathseal.cli.command.DaemonCommand;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Says what may come next in a line, for completion and for {@code ?}. It reads the same tree that parses the line. */
final class Grammar {
    /** A word that may be typed or, if it is not literal, a placeholder such as PREFIX. */
    record Choice(String word, String help, boolean literal) {}

    private static final List<Choice> BUILT_IN = List.of(
            new Choice("help", "List the commands, or explain one.", true),
            new Choice("exit", "Leave the shell.", true));
    private static final Set<String> NOT_OFFERED = Set.of("--socket", "--version", "--help");

    private final CommandSpec root;
    private final Supplier<List<String>> neighborNames;

    Grammar(CommandSpec root, Supplier<List<String>> neighborNames) {
        this.root = root;
        this.neighborNames = neighborNames;
    }

    /** The choices for the word that the text ends in, or for the next word if it ends in a space. */
    List<Choice> choicesAt(String text) {
        CommandText line = CommandText.parse(text);
        List<String> words = line.filters().isEmpty()
                ? line.command()
                : line.filters().get(line.filters().size() - 1);
        boolean inWord = !words.isEmpty() && !Character.isWhitespace(text.charAt(text.length() - 1));
        List<String> before = inWord ? words.subList(0, words.size() - 1) : words;
        String begun = inWord ? words.get(words.size() - 1) : "";
        List<Choice> all = line.filters().isEmpty() ? after(before) : before.isEmpty() ? Filters.CHOICES : List.of();
        return all.stream()
                .filter(choice -> choice.literal() ? choice.word().startsWith(begun) : !begun.startsWith("-"))
                .toList();
    }

    private List<Choice> after(List<String> words) {
        CommandSpec command = root;
        int at = !words.isEmpty() && words.get(0).equals("help") ? 1 : 0;
        for (; at < words.size() && !command.subcommands().isEmpty(); at++) {
            String word = words.get(at).toLowerCase(Locale.ROOT);
            List<CommandSpec> meant = subcommands(command)
                    .filter(sub -> sub.names().stream().anyMatch(name -> name.startsWith(word)))
                    .toList();
            if (meant.size() != 1) {
                return List.of();
            }
            command = meant.get(0);
        }
        if (command.subcommands().isEmpty()) {
            return arguments(command, words.subList(at, words.size()));
        }
        Stream<Choice> commands = subcommands(command)
                .map(sub -> new Choice(
                        sub.name(), String.join(" ", sub.usageMessage().description()), true));
        return Stream.concat(commands, words.isEmpty() ? BUILT_IN.stream() : Stream.empty())
                .toList();
    }

    private List<Choice> arguments(CommandSpec command, List<String> words) {
        int positions = 0;
        OptionSpec awaitingValue = null;
        for (String word : words) {
            if (awaitingValue == null && word.startsWith("-")) {
                awaitingValue = command.options().stream()
                        .filter(option -> option.arity().min() > 0
                                && Stream.of(option.names()).anyMatch(name -> name.startsWith(word)))
                        .findFirst()
                        .orElse(null);
            } else {
                positions += awaitingValue == null ? 1 : 0;
                awaitingValue = null;
            }
        }
        if (awaitingValue != null) {
            return values(awaitingValue);
        }
        List<Choice> choices = new ArrayList<>();
        int position = positions;
        command.positionalParameters().stream()
                .filter(next -> next.index().contains(position))
                .forEach(next -> choices.addAll(values(next)));
        command.options().stream()
                .filter(option -> !NOT_OFFERED.contains(option.longestName())
                        && (option.isMultiValue() || !words.contains(option.longestName())))
                .forEach(option ->
                        choices.add(new Choice(option.longestName(), String.join(" ", option.description()), true)));
        return choices;
    }

    private List<Choice> values(ArgSpec argument) {
        String label = argument.paramLabel();
        if (label.equals(DaemonCommand.NEIGHBOR) || label.contains("|")) {
            List<String> words = label.contains("|") ? List.of(label.split("\\|")) : neighborNames.get();
            return words.stream().map(word -> new Choice(word, "", true)).toList();
        }
        return List.of(new Choice(label, String.join(" ", argument.description()), false));
    }

    private static Stream<CommandSpec> subcommands(CommandSpec command) {
        return command.subcommands().values().stream()
                .map(CommandLine::getCommandSpec)
                .distinct();
    }
}
