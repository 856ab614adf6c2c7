package org.pathseal.cli.command;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.config.Tags;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "explain", description = "Why each path of a prefix is accepted or rejected, best or not, sent or not.")
final class Explain extends DaemonCommand {
    @Parameters(paramLabel = "PREFIX", description = "A prefix, or an address for the longest prefix that covers it.")
    private String prefix = "";

    @Option(names = "--to", paramLabel = NEIGHBOR, description = "Also say why this neighbor gets each path or not.")
    private @Nullable String to;

    @Override
    public void run() {
        print(
                daemon().one(ControlClient.request("explain")
                        .put("prefix", prefixOrAddress(prefix))
                        .put("to", to)),
                this::describe);
    }

    private void describe(Json explanation) {
        List<Json> paths = explanation.get("paths").items();
        String count = paths.isEmpty() ? "no neighbor announces it" : Plural.of(paths.size(), "path");
        console().line(console().bold(Cells.text(explanation, "prefix")) + ": " + count);
        paths.forEach(path -> describePath(path, Cells.text(explanation, "to")));
        if (!explanation.get("paths_left_out").isNull()) {
            console().line("");
            console()
                    .line("Left out for want of memory: "
                            + Plural.of(explanation.get("paths_left_out").number(), "further path")
                            + ". `show routes` lists all.");
        }
        for (Json refusal : explanation.get("treated_as_withdrawn").items()) {
            console().line("");
            console()
                    .line("From " + console().bold(Cells.text(refusal, "neighbor")) + ": "
                            + console().bad("treated as withdrawn") + ": " + Cells.text(refusal, "cause"));
        }
    }

    private void describePath(Json path, String receiver) {
        console().line("");
        String pathId = path.get("path_id").number() == 0 ? "" : " (path " + Cells.text(path, "path_id") + ")";
        console().line("From " + console().bold(Cells.text(path, "neighbor")) + pathId + ": " + outcome(path));
        Table table = new Table(console(), "", "", "")
                .row("", "Route", attributes(path) + (path.get("stale").isTrue() ? "; stale" : ""));
        for (Check check : Tags.POLICY_CHECKS.stream()
                .filter(shown -> !path.get(shown.name()).isNull())
                .toList()) {
            String label = check.equals(SignatureValidator.CHECK)
                    ? "BGPsec"
                    : check.name().toUpperCase(Locale.ROOT);
            table.row("", label, console().state(Cells.text(path, check.name())));
            notes(path, check.name()).forEach(note -> table.row("", "", "  " + note));
        }
        notes(path, "import").forEach(note -> table.row("", "Import", note));
        if (!path.get("rejected").isNull()) {
            table.row("", "Reason", Cells.text(path, "rejected_community"));
        }
        Json export = path.get("export");
        if (!export.isNull()) {
            String signed = export.get("signed").isTrue() ? " signed" : "";
            table.row(
                    "",
                    "To " + receiver,
                    export.get("sent").isTrue()
                            ? console().state("sent") + signed + ": " + attributes(export)
                            : console().state("not sent"));
            notes(export, "export").forEach(note -> table.row("", "", "  " + note));
        }
        table.print();
    }

    private String outcome(Json path) {
        if (!path.get("rejected").isNull()) {
            return console().state("rejected") + " (" + Cells.text(path, "rejected") + "): "
                    + Cells.text(path, "rejected_text");
        }
        return path.get("best").isTrue()
                ? console().state("best")
                : "accepted, but lost at step " + Cells.text(path, "lost_at") + ": " + Cells.text(path, "lost_text");
    }

    private static String attributes(Json route) {
        String path = Cells.text(route, "as_path_text");
        String communities = Stream.of("communities", "extended_communities", "large_communities")
                .map(kind -> Cells.text(route, kind))
                .filter(list -> !list.isEmpty())
                .collect(Collectors.joining(" "));
        return (path.isEmpty() ? "empty path" : "path " + path)
                + ", next hop " + Cells.text(route, "next_hop")
                + (route.get("local_pref").number() == Attributes.DEFAULT_LOCAL_PREF
                        ? ""
                        : ", local preference " + Cells.text(route, "local_pref"))
                + (route.get("med").isNull() ? "" : ", MED " + Cells.text(route, "med"))
                + (communities.isEmpty() ? "" : ", communities " + communities);
    }

    private static List<String> notes(Json holder, String topic) {
        return holder.get("notes").items().stream()
                .filter(note -> note.get("topic").text().equals(topic))
                .map(note -> Cells.text(note, "text"))
                .toList();
    }
}
