package org.pathseal.cli.command;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.wire.Update;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Progress;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.AuditReport;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rov.Audit;
import org.pathseal.telemetry.mrt.MrtEvent;
import org.pathseal.telemetry.mrt.MrtReader;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
        name = "audit",
        description = "List the ROAs that allow more than is announced, in the daemon's table or an MRT file.")
final class RpkiAudit extends DaemonCommand {
    private static final int SHOWN_PREFIXES = 8;

    @Option(
            names = "--mrt",
            paramLabel = "FILE",
            description = "Take the routes from this file, with no daemon. Needs --rpki.")
    private @Nullable Path mrt;

    @Option(names = "--rpki", paramLabel = "FILE", description = "A validator's export; may be repeated.")
    private List<Path> rpkiFiles = new ArrayList<>();

    @Mixin
    private RpkiOptions rpki;

    @Override
    public void run() {
        if ((mrt == null) != rpkiFiles.isEmpty()) {
            throw usage("give both --mrt and --rpki, or neither");
        }
        print(Json.of(mrt == null ? daemon().list(ControlClient.request("rpki audit")) : audit(mrt)), this::describe);
    }

    /** A part of a dump would make good ROAs look loose, so damage is an error. */
    private List<Json> audit(Path file) {
        Audit audit = new Audit();
        LongAdder routes = new LongAdder();
        try (MrtReader reader = new MrtReader(file);
                Progress progress = new Progress(console())) {
            Optional<BadInputException> damage = reader.forEach(event -> {
                for (Update.Reach reach :
                        event instanceof MrtEvent.Routes sent ? sent.update().announced() : List.<Update.Reach>of()) {
                    reach.nlri()
                            .forEach(nlri -> audit.add(
                                    nlri.prefix(), reach.attributes().path().origin(0)));
                    routes.add(reach.nlri().size());
                }
                progress.update(reader.progress(), routes.sum());
            });
            if (damage.isPresent()) {
                throw damage.get();
            }
            reader.warning().ifPresent(console()::warn);
        }
        return AuditReport.of(audit, rpki.read(rpkiFiles, console()).vrps()).toList();
    }

    private void describe(Json findings) {
        Table table = new Table(console(), "ROA", ">MAX", ">AS", "HIJACK", "FOR EXAMPLE", "MINIMAL ROA");
        for (Json finding : findings.items()) {
            List<String> minimal = finding.get("minimal").texts();
            int more = minimal.size() - SHOWN_PREFIXES;
            table.row(
                    Cells.text(finding, "prefix"),
                    Cells.text(finding, "max_length"),
                    Cells.text(finding, "asn"),
                    Cells.text(finding, "hijack"),
                    Cells.text(finding, "example"),
                    minimal.isEmpty()
                            ? "none"
                            : more <= 0
                                    ? String.join(" ", minimal)
                                    : String.join(" ", minimal.subList(0, SHOWN_PREFIXES)) + " and " + more + " more");
        }
        if (table.isEmpty()) {
            console().line("No ROA for these routes allows more than is announced.");
        } else {
            table.print();
        }
    }
}
