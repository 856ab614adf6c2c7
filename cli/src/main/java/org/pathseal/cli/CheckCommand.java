package org.pathseal.cli;

import java.nio.file.Path;
import java.time.Clock;
import org.pathseal.bgp.values.Asn;
import org.pathseal.cli.command.Report;
import org.pathseal.daemon.Daemon;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(name = "check", description = "Check a configuration and the files that it names. Exits 0 if it would run.")
final class CheckCommand extends Report {
    @Option(
            names = {"-c", "--config"},
            required = true,
            paramLabel = "FILE",
            description = "The configuration.")
    private Path file = Path.of("");

    @Override
    public void run() {
        Settings settings = Daemon.check(file, Clock.systemUTC());
        settings.warnings().forEach(console()::warn);
        int neighbors = settings.speaker().sessions().size();
        print(
                Json.object()
                        .put("valid", true)
                        .putUnsigned("asn", settings.router().asn())
                        .put("neighbors", neighbors)
                        .put("warnings", settings.warnings()),
                json -> console()
                        .line(Text.printable(file + " is valid: "
                                + Asn.format(settings.router().asn()) + ", " + Plural.of(neighbors, "neighbor")
                                + ".")));
    }
}
