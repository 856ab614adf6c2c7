package org.pathseal.cli.command;

import java.nio.file.Path;
import java.time.Instant;
import org.pathseal.rtr.files.ExportWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(name = "convert", description = "Print any export that Pathseal reads as the JSON of rpki-client.")
final class RpkiConvert extends Report {
    @Mixin
    private RpkiOptions rpki;

    @Parameters(paramLabel = "FILE", description = "JSON or CSV, compressed or not.")
    private Path file = Path.of("");

    @Override
    public void run() {
        RpkiOptions.warnOfExpiry(
                file, ExportWriter.convert(file, rpki.now(), Instant.now(), console()::line), console());
    }
}
