package org.pathseal.testing;

import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.Assumptions.abort;

import java.nio.file.Files;
import java.nio.file.Path;

/** What a test needs from outside the project. Where that is absent the test is skipped, or fails in strict mode. */
public final class Requirements {
    private Requirements() {}

    /** Returns a file of the public data set, named relative to the {@code pathseal.data} property. */
    public static Path data(String name) {
        Path file =
                Path.of(System.getProperty("pathseal.data", "")).resolve(name).normalize();
        require(Files.exists(file), "the public data file " + name + " is absent; set -Dpathseal.data=DIR");
        return file;
    }

    /** Returns a file of the checkout. */
    public static Path projectFile(String name) {
        return Path.of(System.getProperty("pathseal.root")).resolve(name);
    }

    public static void require(boolean present, String reason) {
        if (present) {
            return;
        }
        if (Boolean.getBoolean("pathseal.strict")) {
            fail("nothing may be skipped, but " + reason);
        }
        System.err.println("Skipped: " + reason);
        abort(reason);
    }
}
