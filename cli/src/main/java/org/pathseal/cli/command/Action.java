package org.pathseal.cli.command;

import java.util.function.Function;
import org.pathseal.cli.output.Console;
import org.pathseal.input.BadInputException;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** A command. It reports bad input by throwing {@link BadInputException}. */
public abstract class Action implements Runnable {
    @Spec
    private CommandSpec spec;

    protected final Console console() {
        return root().console();
    }

    /** Every command that there is. */
    protected final CommandSpec commandTree() {
        return spec.root();
    }

    final Root root() {
        return (Root) spec.root().userObject();
    }

    /** An error in how the command was typed, which exits with 2. */
    protected final ParameterException usage(String cause) {
        return new ParameterException(spec.commandLine(), cause);
    }

    /** Reads an argument, and makes a fault in it a usage error. */
    protected final <T> T argument(String text, Function<String, T> parser) {
        try {
            return parser.apply(text);
        } catch (BadInputException e) {
            throw usage(String.valueOf(e.getMessage()));
        }
    }
}
