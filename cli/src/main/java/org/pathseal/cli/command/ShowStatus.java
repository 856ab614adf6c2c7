package org.pathseal.cli.command;

import java.util.function.Function;
import org.pathseal.bgp.values.Family;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;

@Command(name = "status", description = "The daemon at a glance.")
final class ShowStatus extends DaemonCommand {
    @Override
    public void run() {
        print(daemon().one(ControlClient.request("show status")), this::describe);
    }

    private void describe(Json status) {
        Function<String, String> field = key -> Cells.text(status, key);
        Table facts = Table.facts(console())
                .row(
                        "Pathseal",
                        field.apply("version") + ", up for " + Cells.age(status, "uptime_seconds") + ", "
                                + (status.get("heap_bytes").number() >> 20) + " MiB of heap in use")
                .row("Router", "AS" + field.apply("asn") + ", ID " + field.apply("router_id"))
                .row("Configuration", field.apply("configuration") + ", read " + field.apply("reloaded"))
                .row("Listening", field.apply("listen").isEmpty() ? "nowhere" : field.apply("listen"))
                .row("HTTP", status.get("http").isNull() ? "off" : field.apply("http"))
                .row("Neighbors", field.apply("established") + " of " + field.apply("neighbors") + " established");
        for (Family family : Family.ALL) {
            Json table = status.get("tables").get(Text.label(family));
            facts.row(
                    family.toString(),
                    Plural.of(table.get("prefixes").number(), "prefix", "prefixes") + ", "
                            + Plural.of(table.get("paths").number(), "path") + ", "
                            + Plural.of(table.get("export_groups").number(), "export group"));
        }
        Json bgpsec = status.get("bgpsec");
        facts.row("RPKI", ShowRpki.counts(status.get("rpki")))
                .row(
                        "Signatures",
                        Cells.text(bgpsec, "verified") + " verified (" + Cells.text(bgpsec, "verifier") + "), "
                                + Cells.text(bgpsec, "remembered") + " known already, " + Cells.text(bgpsec, "signed")
                                + " made")
                .row("Signing key", status.get("signing_key").isNull() ? "none" : field.apply("signing_key"))
                .row(
                        "Pipeline",
                        Plural.of(status.get("updates").number(), "UPDATE") + " taken, "
                                + Plural.of(status.get("pipeline_depth").number(), "event") + " waiting, "
                                + Plural.of(status.get("jobs").number(), "job") + " running");
        Json mrt = status.get("mrt");
        if (!mrt.isNull()) {
            facts.row(
                    "MRT",
                    Cells.text(mrt, "directory") + ", "
                            + Plural.of(mrt.get("lost_records").number(), "record") + " lost "
                            + console().bad(Cells.text(mrt, "error")));
        }
        for (Json station : status.get("bmp").items()) {
            facts.row(
                    "BMP",
                    Cells.text(station, "station")
                            + (station.get("connected").isTrue()
                                    ? " connected"
                                    : " " + console().bad("down") + " " + Cells.text(station, "error")));
        }
        describeDrafts(status.get("drafts"), facts);
        status.get("holds")
                .texts()
                .forEach(hold -> facts.row("Exports held", console().bad(Text.printable(hold))));
        facts.print();
    }

    private static void describeDrafts(Json drafts, Table facts) {
        if (!drafts.get("dns_prefixes").isNull()) {
            facts.row("Reverse DNS", Plural.of(drafts.get("dns_prefixes").number(), "prefix", "prefixes"));
        }
        drafts.get("ov_signals")
                .items()
                .forEach(signals -> facts.row(
                        "OV signals",
                        Cells.text(signals, "sent") + " to and " + Cells.text(signals, "received") + " from "
                                + Cells.text(signals, "neighbor")));
        drafts.get("malformed")
                .fields()
                .forEach((protocol, count) -> facts.row(protocol, Plural.of(count.number(), "malformed message")));
    }
}
