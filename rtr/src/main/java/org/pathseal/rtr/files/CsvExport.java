package org.pathseal.rtr.files;

import java.io.BufferedReader;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import org.pathseal.rov.Vrp;

/** The CSV of rpki-client, Routinator, FORT and RIPE. A header says which column is which, and titles may stand above it. */
final class CsvExport {
    private static final int MAX_LINE = 1 << 16;

    private static final int MAX_TITLES = 10;
    private static final List<String> NEEDED = List.of("asn", "prefix", "maxlength");

    private final char separator;
    private final List<String> columns;
    private int rows;

    private CsvExport(String header) {
        separator = header.contains(",") ? ',' : header.contains(";") ? ';' : '\t';
        columns = split(header).stream()
                .map(name -> name.toLowerCase(Locale.ROOT)
                        .replaceAll("[ _-]|^ip", "")
                        .replace("maxprefix", "max"))
                .toList();
    }

    /** Returns null for a title. A record cannot be one, or it would be lost without a word. */
    private static @Nullable CsvExport header(String line, int titlesBefore) {
        CsvExport export = new CsvExport(line);
        if (export.columns.containsAll(NEEDED)) {
            if (NEEDED.stream().anyMatch(name -> Collections.frequency(export.columns, name) > 1)) {
                throw new BadInputException("two columns have the same meaning, so it is not clear which counts");
            }
            return export;
        }
        if (titlesBefore == MAX_TITLES
                || export.columns.stream().anyMatch(cell -> cell.matches("[\\p{XDigit}]*[.:][\\p{XDigit}.:]*/\\d+"))) {
            throw noHeader();
        }
        return null;
    }

    private static BadInputException noHeader() {
        return new BadInputException(
                "not an RPKI export: neither JSON, nor CSV whose first line names ASN, IP Prefix and Max Length");
    }

    static void read(BufferedReader in, ExportRecords records) throws IOException {
        CsvExport export = null;
        int titles = 0;
        String line;
        for (int number = 1; (line = nextLine(in, number)) != null; number++) {
            if (line.isEmpty() || line.matches("[\\s,;\"]*|#.*")) {
                continue;
            }
            if (export == null) {
                export = header(line, titles++);
                continue;
            }
            try {
                export.readRow(line, records);
            } catch (BadInputException e) {
                throw e.at("line " + number);
            }
        }
        if (export == null && titles > 0) {
            throw noHeader();
        }
        // CSV has no mark for its end, and a writer that failed leaves just this.
        if (export == null || export.rows == 0) {
            throw new BadInputException("not an RPKI export: it is empty");
        }
    }

    private void readRow(String line, ExportRecords records) {
        rows++;
        List<String> fields = split(line);
        if (fields.size() != columns.size()) {
            throw new BadInputException(
                    "it has " + Plural.of(fields.size(), "field") + ", and the first line " + columns.size());
        }
        UnaryOperator<String> field = name -> {
            String value = columns.contains(name) ? fields.get(columns.indexOf(name)) : "";
            return value.equals("N/A") ? "" : value;
        };
        Prefix prefix = Prefix.parse(field.apply("prefix"));
        String maxLength = field.apply("maxlength");
        String expires = field.apply(columns.contains("expires") ? "expires" : "notafter");
        records.add(
                new Vrp(
                        prefix,
                        maxLength.isEmpty() ? prefix.length() : (int) Text.number(maxLength, 0, 128),
                        Asn.parse(field.apply("asn"))),
                new Provenance(expires.isEmpty() ? Provenance.NEVER : time(expires), field.apply("trustanchor")));
    }

    private static long time(String text) {
        if (!text.contains("-")) {
            return Encodings.epochSecond(text);
        }
        try {
            return LocalDateTime.parse(text.replace(' ', 'T').replace("Z", "")).toEpochSecond(ZoneOffset.UTC);
        } catch (DateTimeException e) {
            throw new BadInputException(Text.quote(text) + " is not a time such as 2025-07-20 10:00:00");
        }
    }

    private List<String> split(String line) {
        List<String> fields = new ArrayList<>();
        boolean quoted = false;
        int start = 0;
        for (int i = 0; i <= line.length(); i++) {
            if (i == line.length() || (line.charAt(i) == separator && !quoted)) {
                fields.add(line.substring(start, i).replace("\"", "").strip());
                start = i + 1;
            } else if (line.charAt(i) == '"') {
                quoted = !quoted;
            }
        }
        return fields;
    }

    private static @Nullable String nextLine(BufferedReader in, int number) throws IOException {
        StringBuilder line = new StringBuilder();
        int next = in.read();
        for (; next >= 0 && next != '\n' && next != '\r'; next = in.read()) {
            if (line.append((char) next).length() > MAX_LINE) {
                throw new BadInputException("line " + number + " is longer than " + MAX_LINE + " characters");
            }
        }
        in.mark(1);
        if (next == '\r' && in.read() != '\n') {
            in.reset();
        }
        return next < 0 && line.isEmpty() ? null : line.toString().stripTrailing();
    }
}
