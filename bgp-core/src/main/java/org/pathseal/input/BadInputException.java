package org.pathseal.input;

import java.io.IOException;
import java.nio.file.Path;

/** A fault in something that a user gave us. The message names cause and place, and is shown without a trace. */
public final class BadInputException extends IllegalArgumentException {
    public BadInputException(String message) {
        super(message);
    }

    /** Returns the same fault with the place, such as a file and line, in front. */
    public BadInputException at(String place) {
        return new BadInputException(place + ": " + getMessage());
    }

    public static BadInputException of(Path file, IOException cause) {
        return new BadInputException(file + ": " + Text.cause(cause));
    }
}
