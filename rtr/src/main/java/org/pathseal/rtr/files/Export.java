package org.pathseal.rtr.files;

import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.rtr.data.RpkiData;

/**
 * What a validator's export file holds at one time.
 *
 * @param expired how many records were left out because their time had passed
 * @param nextExpiry when the first of the others expires
 */
public record Export(RpkiData data, int expired, Instant nextExpiry) {
    /** Makes every {@code expires} lie in the future, for old files in a lab. */
    public static final Instant IGNORE_EXPIRES = Instant.EPOCH;

    private static final long MAX_OCTETS = 4L << 30;

    /**
     * Reads a file, compressed or not.
     *
     * @throws BadInputException naming the file, the line and the cause
     */
    public static Export read(Path file, Instant now) {
        try (Reader in = InputFiles.openText(file, MAX_OCTETS)) {
            ExportRecords records = new ExportRecords(now);
            JsonExport.read(in, records);
            return records.finish();
        } catch (IOException e) {
            throw new BadInputException(file + ": " + Json.describe(e));
        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    /** What to tell someone whose file has lost records to time, if it has. */
    public Optional<String> expiryWarning() {
        return expired == 0
                ? Optional.empty()
                : Optional.of(expired + " of " + (expired + data.size()) + " records have expired and are not used");
    }
}
