package org.pathseal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.util.concurrent.CancellationException;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Takes lines. One that wants no more, like a closed pipe or a pager that was quit, throws {@link CancellationException}. */
public interface Output {
    void line(String text);

    /** Shows what has been written so far. */
    default void flush() {}

    /** Says that lines will come for as long as they are wanted, so that none should wait for a key. */
    default void stream() {}

    /** Called once, after the last line. */
    default void finish() {
        flush();
    }

    static Output to(OutputStream stream) {
        Writer writer = new BufferedWriter(new OutputStreamWriter(stream, UTF_8), 1 << 16);
        return new Output() {
            @Override
            public void line(String text) {
                write(text + "\n", false);
            }

            @Override
            public void flush() {
                write("", true);
            }

            private void write(String text, boolean flush) {
                try {
                    writer.write(text);
                    if (flush) {
                        writer.flush();
                    }
                } catch (IOException e) {
                    if (String.valueOf(e.getMessage()).contains("Broken pipe")) {
                        throw new CancellationException();
                    }
                    throw new BadInputException("cannot write the output: " + Text.cause(e));
                }
            }
        };
    }
}
