package org.pathseal.cli.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.drafts.sobgp.Certificate;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "sobgp",
        description = "soBGP certificates (experimental).",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = {SobgpCreate.class, SobgpCommand.Load.class, SobgpCommand.ListAll.class, SobgpCommand.Ask.class})
final class SobgpCommand {
    @Command(name = "load", description = "Give the daemon a certificate, until it ends.")
    static final class Load extends DaemonCommand {
        @Parameters(paramLabel = "FILE", description = "The certificate.")
        private Path file = Path.of("");

        @Override
        public void run() {
            print(
                    daemon().one(ControlClient.request("sobgp load")
                            .put(
                                    "certificate",
                                    HexFormat.of()
                                            .formatHex(Certificate.read(file).encoded()))),
                    loaded -> console()
                            .line(Cells.text(loaded, "kind") + " of AS" + Cells.text(loaded, "asn") + ": "
                                    + Cells.text(loaded, "outcome")));
        }
    }

    @Command(name = "list", description = "The certificates that the daemon holds.")
    static final class ListAll extends DaemonCommand {
        @Override
        public void run() {
            print(daemon().one(ControlClient.request("sobgp list")), this::describe);
        }

        /** Of the names that the daemon counts under, only those of requests are nouns. */
        private static String describeCount(String name, long count) {
            return Plural.of(count, name.replace("requests", "request"), name);
        }

        private void describe(Json store) {
            console()
                    .line("Received: "
                            + store.get("received").fields().entrySet().stream()
                                    .map(count -> describeCount(
                                            count.getKey().replace('_', ' '),
                                            count.getValue().number()))
                                    .collect(Collectors.joining(", ")));
            Table table = new Table(console(), "KIND", ">AS", ">SERIAL", "STATE", "FROM", "SIGNERS", "CONTENT");
            for (Json certificate : store.get("certificates").items()) {
                table.row(Stream.concat(
                                Stream.of("kind", "asn", "serial", "state", "from", "signers")
                                        .map(field -> Cells.text(certificate, field)),
                                Stream.of(Stream.of("not_after", "prefixes", "max_length", "transit", "non_transit")
                                        .filter(field ->
                                                !Cells.text(certificate, field).isEmpty())
                                        .map(field -> field.replace('_', '-') + " " + Cells.text(certificate, field))
                                        .collect(Collectors.joining(", "))))
                        .toArray(String[]::new));
            }
            table.print();
        }
    }

    @Command(name = "request", description = "Ask a neighbor for certificates. Without options, for all.")
    static final class Ask extends DaemonCommand {
        @Parameters(paramLabel = NEIGHBOR, description = "The neighbor.")
        private String name = "";

        @Option(names = "--kind", paramLabel = "entity|as-policy|prefix-policy", description = "Only this kind.")
        private @Nullable String kind;

        @Option(names = "--asn", paramLabel = "N", description = "About this AS; may be repeated.")
        private List<String> origins = new ArrayList<>();

        @Option(names = "--signer", paramLabel = "N", description = "Signed by this AS; may be repeated.")
        private List<String> signers = new ArrayList<>();

        @Option(names = "--address", paramLabel = "ADDRESS", description = "Covering this address; may be repeated.")
        private List<String> addresses = new ArrayList<>();

        @Override
        public void run() {
            print(
                    daemon().one(ControlClient.request("sobgp request")
                            .put("name", name)
                            .put("kind", kind)
                            .put("origins", origins)
                            .put("signers", signers)
                            .put("addresses", addresses)),
                    asked -> console().line("Asked " + Cells.text(asked, "neighbor") + ". For the answer: sobgp list"));
        }
    }
}
