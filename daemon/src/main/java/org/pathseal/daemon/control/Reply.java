package org.pathseal.daemon.control;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import org.pathseal.input.Json;

/** The items of one answer. A client that has gone shows as an {@link UncheckedIOException}, which ends the command. */
final class Reply {
    private final Writer out;

    Reply(Writer out) {
        this.out = out;
    }

    void add(Json item) {
        write("{\"item\":" + item + "}\n", false);
    }

    /** Sends what there is, and an empty line, so that a long search notices when nobody waits for it. */
    void flush() {
        write("\n", true);
    }

    private void write(String text, boolean flush) {
        try {
            out.write(text);
            if (flush) {
                out.flush();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
