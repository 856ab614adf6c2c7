package org.pathseal.telemetry.mrt;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.ByteSink;

/** The names of the files in an MRT directory, and their expiry. */
final class MrtFiles {
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("uuuuMMdd.HHmmss", Locale.ROOT).withZone(ZoneOffset.UTC);
    private static final Pattern OURS =
            Pattern.compile("(rib|updates)\\.\\d{8}\\.\\d{6}(_\\d+)?\\.mrt(\\.gz(\\.new|\\.part)?)?");

    private MrtFiles() {}

    /** A name that no file has, and that sorts after those of earlier files. */
    static Path fresh(Path directory, String kind, Instant time, String ending) {
        String stem = kind + "." + STAMP.format(time);
        Path file = directory.resolve(stem + ending);
        for (int serial = 1; Files.exists(file); serial++) {
            file = directory.resolve(String.format(Locale.ROOT, "%s_%03d%s", stem, serial, ending));
        }
        return file;
    }

    /** Files with other names than ours are never touched. */
    static void removeOlderThan(Instant limit, Path directory, @Nullable Path inUse) throws IOException {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(
                directory, file -> OURS.matcher(file.getFileName().toString()).matches())) {
            for (Path file : files) {
                if (!file.equals(inUse)
                        && Files.getLastModifiedTime(file).toInstant().isBefore(limit)) {
                    Files.deleteIfExists(file);
                }
            }
        }
    }

    /** Which period of this length a time is in. They start at round times, as route collectors' files do. */
    static long period(Instant time, Duration length) {
        return time.toEpochMilli() / length.toMillis();
    }

    /** RFC 6396 section 2. */
    static void writeRecord(OutputStream out, long epochSecond, int type, int subtype, ByteSink body)
            throws IOException {
        out.write(new ByteSink(12)
                .i32((int) epochSecond)
                .u16(type)
                .u16(subtype)
                .i32(body.size())
                .array());
        out.write(body.array(), 0, body.size());
    }
}
