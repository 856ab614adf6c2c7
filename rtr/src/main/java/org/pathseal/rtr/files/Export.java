package org.pathseal.rtr.files;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.internal.Expiries;

/**
 * What a validator's export file holds at one time.
 *
 * @param expired how many records were left out because their time had passed
 * @param nextExpiry when the first of the others expires
 * @param built when the validator made it, if it says so
 * @param expiries when each record expires
 */
public record Export(RpkiData data, int expired, Instant nextExpiry, Optional<Instant> built, Expiries expiries) {
    /** Makes every {@code expires} lie in the future, for old files in a lab. */
    public static final Instant IGNORE_EXPIRES = Instant.EPOCH;

    private static final long MAX_OCTETS = 4L << 30;
    private static final int MAX_LEADING_SPACE = 4096;

    /** For records that are not known to expire. */
    public Export(RpkiData data, int expired, Instant nextExpiry) {
        this(data, expired, nextExpiry, Optional.empty(), new Expiries.Builder().build(data));
    }

    /** What is left at another time. It needs no file. A time that is set back brings back what has expired since the reading. */
    public Export at(Instant now) {
        RpkiData left = now.isBefore(nextExpiry)
                ? expiries.without(expiries.all(), Instant.EPOCH, now)
                : expiries.without(data, nextExpiry, now);
        return new Export(left, expired + data.size() - left.size(), expiries.nextAfter(now), built, expiries);
    }

    /**
     * Reads a file, compressed or not.
     *
     * @throws BadInputException naming the file, the line and the cause
     */
    public static Export read(Path file, Instant now) {
        return read(file, new ExportRecords(now));
    }

    static Export read(Path file, ExportRecords records) {
        try (BufferedReader in = new BufferedReader(InputFiles.openText(file, MAX_OCTETS))) {
            if (isJson(in)) {
                JsonExport.read(in, records);
            } else {
                CsvExport.read(in, records);
            }
            return records.finish();
        } catch (IOException e) {
            throw new BadInputException(file + ": " + Json.describe(e));
        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    private static boolean isJson(BufferedReader in) throws IOException {
        in.mark(MAX_LEADING_SPACE + 1);
        int first = in.read();
        for (int skipped = 0; Character.isWhitespace(first) && skipped < MAX_LEADING_SPACE; skipped++) {
            first = in.read();
        }
        in.reset();
        return first >= 0 && first != '"' && "#,;".indexOf(first) < 0 && !Character.isLetterOrDigit(first);
    }

    /** What to tell someone whose file has lost records to time, if it has. */
    public Optional<String> expiryWarning() {
        return expired == 0
                ? Optional.empty()
                : Optional.of(expired + " of " + Plural.of(expired + data.size(), "record")
                        + Plural.form(expired, " has expired and is not used", " have expired and are not used"));
    }
}
