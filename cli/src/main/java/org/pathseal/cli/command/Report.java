package org.pathseal.cli.command;

import java.util.function.Consumer;
import org.pathseal.input.Json;
import picocli.CommandLine.Option;

/** A command that prints for people, or with {@code --json} for scripts. */
public abstract class Report extends Action {
    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    protected final boolean wantsJson() {
        return json;
    }

    protected final void print(Json result, Consumer<Json> forPeople) {
        if (json) {
            console().line(result.toString());
        } else {
            forPeople.accept(result);
        }
    }
}
