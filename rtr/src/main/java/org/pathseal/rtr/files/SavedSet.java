package org.pathseal.rtr.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.input.AtomicFiles;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.rtr.data.RpkiData;

/**
 * The caches' last good data, as kept over a restart. The file is the line {@code pathseal-rpki 1 CONFIRMED LIFETIME},
 * both in seconds, and then the JSON of rpki-client.
 */
public record SavedSet(RpkiData data, Instant confirmed, Duration lifetime) {
    private static final String FORMAT = "pathseal-rpki 1";
    private static final Pattern HEADER = Pattern.compile(FORMAT + " (\\d{1,12}) (\\d{1,9})");

    /**
     * Reads a file.
     *
     * @throws BadInputException if it is damaged, or of another version
     */
    public static SavedSet read(Path file) {
        try (BufferedReader in = Files.newBufferedReader(file)) {
            Matcher header = HEADER.matcher(Objects.requireNonNullElse(in.readLine(), ""));
            if (!header.matches()) {
                throw new BadInputException("it does not start with \"" + FORMAT + "\" and two times");
            }
            ExportRecords records = new ExportRecords(Export.IGNORE_EXPIRES);
            JsonExport.read(in, records);
            return new SavedSet(
                    records.finish().data(),
                    Instant.ofEpochSecond(Long.parseLong(header.group(1))),
                    Duration.ofSeconds(Long.parseLong(header.group(2))));
        } catch (IOException e) {
            throw new BadInputException(file + ": " + Json.describe(e));
        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    public void write(Path file) throws IOException {
        AtomicFiles.replace(file, out -> {
            Consumer<String> lines = line -> {
                try {
                    out.write((line + "\n").getBytes(UTF_8));
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            };
            try {
                lines.accept(FORMAT + " " + confirmed.getEpochSecond() + " " + lifetime.toSeconds());
                ExportWriter.write(data, confirmed, lines);
            } catch (UncheckedIOException e) {
                throw new IOException(Text.cause(e), e);
            }
        });
    }
}
