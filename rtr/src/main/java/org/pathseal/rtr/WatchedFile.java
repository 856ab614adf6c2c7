package org.pathseal.rtr;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Instant;
import java.util.function.Function;
import org.pathseal.input.BadInputException;

/** The last good content of a file, read again when the file changes. It is immutable: a new reading is a new object. */
record WatchedFile<T>(Path path, T content, Instant modified, Stamp stamp, String error) {
    /** What changes when a file is written or replaced. */
    record Stamp(Instant modified, long size, String identity) {
        static Stamp of(Path path) {
            try {
                BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
                return new Stamp(file.lastModifiedTime().toInstant(), file.size(), String.valueOf(file.fileKey()));
            } catch (IOException missing) {
                return new Stamp(Instant.EPOCH, -1, "");
            }
        }
    }

    /** The stamp is taken first, so that a write during the reading is seen next time. */
    static <T> WatchedFile<T> read(Path path, Function<Path, T> reader) {
        Stamp stamp = Stamp.of(path);
        return new WatchedFile<>(path, reader.apply(path), stamp.modified(), stamp, "");
    }

    boolean hasChanged() {
        return !Stamp.of(path).equals(stamp);
    }

    /** If the file is broken now, the result has the old content and the error. */
    WatchedFile<T> reread(Function<Path, T> reader) {
        Stamp before = Stamp.of(path);
        try {
            return read(path, reader);
        } catch (BadInputException e) {
            return new WatchedFile<>(path, content, modified, before, String.valueOf(e.getMessage()));
        }
    }
}
