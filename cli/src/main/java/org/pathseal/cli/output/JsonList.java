package org.pathseal.cli.output;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.Json;

/** Prints a JSON array as its items come, one to a line. */
public final class JsonList implements Consumer<Json> {
    private final Output out;
    private @Nullable Json held;
    private boolean started;

    public JsonList(Output out) {
        this.out = out;
    }

    @Override
    public void accept(Json item) {
        if (held != null) {
            print(held + ",");
        }
        held = item;
    }

    public void end() {
        print((held == null ? "" : held) + "]");
    }

    private void print(String text) {
        out.line((started ? " " : "[") + text);
        started = true;
    }
}
