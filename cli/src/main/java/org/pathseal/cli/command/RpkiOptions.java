package org.pathseal.cli.command;

import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.pathseal.cli.output.Console;
import org.pathseal.cli.output.Progress;
import org.pathseal.input.Text;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Export;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** The options of commands that read RPKI files without a daemon. */
public final class RpkiOptions {
    @Option(
            names = "--at",
            paramLabel = "TIME",
            converter = TimeConverter.class,
            description = "Leave out the records that have expired by this ISO 8601 time (default: now).")
    private @Nullable Instant at;

    @Option(names = "--ignore-expires", description = "Use every record, however old.")
    private boolean ignoreExpires;

    public Instant at() {
        return at != null ? at : Instant.now();
    }

    Instant now() {
        return ignoreExpires ? Export.IGNORE_EXPIRES : at();
    }

    static void warnOfExpiry(Path file, Export export, Console console) {
        export.expiryWarning()
                .ifPresent(warning -> console.warn(file + ": " + warning + "; see --at and --ignore-expires"));
    }

    public RpkiData read(List<Path> files, Console console) {
        Instant now = now();
        RpkiData data = RpkiData.EMPTY;
        for (Path file : files) {
            Export export;
            try (Progress progress = new Progress(console)) {
                progress.show("reading " + file);
                export = Export.read(file, now);
            }
            warnOfExpiry(file, export, console);
            data = data.union(export.data());
        }
        return data;
    }

    /** A date alone is its midnight, and a time without an offset is UTC. */
    public static final class TimeConverter implements CommandLine.ITypeConverter<Instant> {
        @Override
        public Instant convert(String typed) {
            String text = typed.strip()
                    .toUpperCase(Locale.ROOT)
                    .replace(' ', 'T')
                    .replaceFirst("(T.*[+-]\\d\\d)(\\d\\d)$", "$1:$2");
            try {
                if (!text.contains("T")) {
                    return LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
                }
                return text.matches(".*T.*[Z+-].*")
                        ? OffsetDateTime.parse(text).toInstant()
                        : LocalDateTime.parse(text).toInstant(ZoneOffset.UTC);
            } catch (DateTimeException e) {
                throw new CommandLine.TypeConversionException(
                        Text.quote(typed) + " is not a time such as 2025-07-20T10:00:00Z");
            }
        }
    }
}
