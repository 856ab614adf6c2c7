package org.pathseal.daemon.config;

import java.nio.file.Path;
import java.util.List;
import org.pathseal.input.Text;

/**
 * One value that a configuration file gives to a key. HOCON lets a later one replace an earlier one without a trace, so
 * these are read from the text.
 *
 * @param path the whole key, from the root
 * @param depth through how many includes its file is reached
 * @param dotted the last part of the key is written after a dot, as in {@code alpha.address = ...}
 * @param value the text of the value, without comments, quotes and white space; for a block only its opening brace
 * @param references the keys that the value names in substitutions
 * @param appends it is written with {@code +=}
 */
record Assignment(
        List<String> path,
        Path file,
        int line,
        int depth,
        boolean dotted,
        String value,
        List<List<String>> references,
        boolean appends) {
    static final String BLOCK = "{";
    /** What stands in a value for a substitution that may be missing. A required one is a dollar sign. */
    static final String OPTIONAL = "?";

    String key() {
        return Text.printable(String.join(".", path));
    }

    String place() {
        return file + ":" + line;
    }
}
