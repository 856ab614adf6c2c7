package org.pathseal.cli;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.cli.command.Report;
import org.pathseal.cli.command.RpkiOptions;
import org.pathseal.drafts.dns.ZoneLines;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "dns",
        description = "Origin verification by reverse DNS (experimental).",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = DnsCommand.Zone.class)
final class DnsCommand {
    @Command(name = "zone", description = "Print the zone lines that let some ASes originate a prefix.")
    static final class Zone extends Report {
        @Parameters(index = "0", paramLabel = "PREFIX", description = "The prefix.")
        private String prefix = "";

        @Parameters(index = "1..*", arity = "1..*", paramLabel = "ASN", description = "Its origins.")
        private List<String> origins = new ArrayList<>();

        @Option(
                names = "--limit",
                paramLabel = "LENGTH",
                description = "Also allow its more-specifics up to this length.")
        private String limit = "0";

        @Option(
                names = "--from",
                paramLabel = "TIME",
                converter = RpkiOptions.TimeConverter.class,
                description = "When the records become active (default: at once).")
        private Instant activation = Instant.EPOCH;

        @Override
        public void run() {
            List<Integer> asns = origins.stream()
                    .map(text -> argument(text, Asn::parse))
                    .distinct()
                    .toList();
            List<String> lines = argument(
                    prefix,
                    text -> ZoneLines.of(Prefix.parse(text), asns, (int) Text.number(limit, 0, 128), activation));
            print(Json.of(lines), json -> lines.forEach(console()::line));
        }
    }
}
