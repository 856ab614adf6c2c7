package org.pathseal.rtr;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import org.pathseal.input.BadInputException;

/** The last good content of a file, read again when the file changes. It is immutable: a new reading is a new object. */
record WatchedFile<T>(Path path, T content, Instant modified, Stamp stamp, String error) {
    private static final Duration SETTLING = Duration.ofSeconds(1);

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

    WatchedFile<T> withContent(T other) {
        return new WatchedFile<>(path, other, modified, stamp, error);
    }

    boolean hasChanged() {
        return !Stamp.of(path).equals(stamp);
    }

    /** A file that is written in place may be whole in form, but not in content, until its writer is done. */
    boolean hasChangedAndSettled(Instant now) {
        Stamp current = Stamp.of(path);
        return !current.equals(stamp)
                && Duration.between(current.modified(), now).abs().compareTo(SETTLING) >= 0;
    }

    /** If the file is broken now, the result has the old content and the error. One that changes meanwhile is left for later. */
    WatchedFile<T> reread(Function<Path, T> reader) {
        Stamp before = Stamp.of(path);
        try {
            WatchedFile<T> fresh = read(path, reader);
            return fresh.hasChanged() ? this : fresh;
        } catch (BadInputException e) {
            return refused(before, e);
        }
    }

    /** The old content stays, and the file is not read again for that stamp. */
    WatchedFile<T> refused(Stamp seen, BadInputException cause) {
        return new WatchedFile<>(path, content, modified, seen, String.valueOf(cause.getMessage()));
    }
}
