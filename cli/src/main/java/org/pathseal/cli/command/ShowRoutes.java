package org.pathseal.cli.command;

import org.jspecify.annotations.Nullable;
import org.pathseal.aspa.PathValidator;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.JsonList;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.input.Json;
import org.pathseal.rov.OriginValidator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "routes", description = "Routes, rejected ones included.")
final class ShowRoutes extends DaemonCommand {
    @Parameters(
            arity = "0..1",
            paramLabel = "PREFIX",
            description = "Only this prefix, or the longest that covers an address.")
    private @Nullable String prefix;

    @Option(names = "--longer", description = "Also the prefixes inside PREFIX.")
    private boolean longer;

    @Option(names = "--from", paramLabel = NEIGHBOR, description = "Only routes from this neighbor, or `local`.")
    private @Nullable String from;

    @Option(names = "--to", paramLabel = NEIGHBOR, description = "Only what this neighbor is sent, as it is sent.")
    private @Nullable String to;

    @Option(names = "--rejected", description = "Only rejected routes.")
    private boolean rejected;

    @Option(names = "--best", description = "Only each prefix's best route.")
    private boolean best;

    @Option(names = "--rov", paramLabel = "valid|invalid|not-found", description = "Only this origin verdict.")
    private @Nullable String rov;

    @Option(names = "--aspa", paramLabel = "valid|invalid|unknown", description = "Only this path verdict.")
    private @Nullable String aspa;

    @Option(
            names = "--bgpsec",
            paramLabel = "valid|not-valid|unsigned|unverified",
            description = "Only this signature verdict.")
    private @Nullable String bgpsec;

    @Option(names = "--dns", paramLabel = "valid|invalid|not-found", description = "Only this reverse-DNS verdict.")
    private @Nullable String dns;

    @Override
    public void run() {
        Json request = ControlClient.request("show routes")
                .put("prefix", prefix == null ? null : prefixOrAddress(prefix))
                .put("longer", longer)
                .put("from", from)
                .put("to", to)
                .put("rejected", rejected)
                .put("best", best)
                .put("rov", verdict(rov, OriginValidator.CHECK))
                .put("aspa", verdict(aspa, PathValidator.CHECK))
                .put("dns", verdict(dns, DnsValidator.CHECK))
                .put(
                        "bgpsec",
                        "unverified".equalsIgnoreCase(bgpsec)
                                ? "unverified"
                                : verdict(bgpsec, SignatureValidator.CHECK));
        if (wantsJson()) {
            JsonList list = new JsonList(console().out());
            daemon().stream(request, list);
            list.end();
            return;
        }
        Table table = new Table(console(), "PREFIX", "FROM", "NEXT HOP", "ROV", "ASPA", "BGPSEC", "STATUS", "AS PATH");
        daemon().stream(
                request,
                route -> table.row(
                        Cells.text(route, "prefix"),
                        Cells.text(route, "neighbor"),
                        Cells.text(route, "next_hop"),
                        console().state(Cells.text(route, "rov")),
                        console().state(Cells.text(route, "aspa")),
                        console().state(Cells.text(route, "bgpsec")),
                        status(route) + (route.get("stale").isTrue() ? ", stale" : ""),
                        Cells.text(route, "as_path_text")));
        if (table.isEmpty()) {
            console().line("No routes.");
        } else {
            table.print();
        }
    }

    private @Nullable String verdict(@Nullable String typed, Check check) {
        return typed == null ? null : check.word(argument(typed, check::parse));
    }

    private String status(Json route) {
        if (!route.get("rejected").isNull()) {
            return console().bad("rejected: " + Cells.text(route, "rejected"));
        }
        return route.get("best").isTrue() ? console().state("best") : "accepted";
    }
}
