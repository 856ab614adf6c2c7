package org.pathseal.cli.command;

import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.JsonList;
import org.pathseal.cli.output.Table;
import org.pathseal.daemon.control.ControlClient;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "neighbors", aliases = "neighbours", description = "Sessions and their route counts.")
final class ShowNeighbors extends DaemonCommand {
    @Parameters(arity = "0..1", paramLabel = NEIGHBOR, description = "One neighbor, in detail.")
    private @Nullable String name;

    @Override
    public void run() {
        List<Json> neighbors =
                daemon().list(ControlClient.request("show neighbors").put("name", name));
        if (wantsJson()) {
            JsonList list = new JsonList(console().out());
            neighbors.forEach(list);
            list.end();
        } else if (name != null && neighbors.size() == 1) {
            detail(neighbors.get(0));
        } else {
            summary(neighbors);
        }
    }

    private void summary(List<Json> neighbors) {
        Table table = new Table(
                console(),
                "NAME",
                "ADDRESS",
                ">AS",
                "RELATION",
                "STATE",
                ">FOR",
                ">RECEIVED",
                ">ACCEPTED",
                ">SENT",
                "NOTE");
        for (Json neighbor : neighbors) {
            String state = Cells.text(neighbor, "state");
            boolean showsError = neighbor.get("note").isNull() && !state.equals("established");
            table.row(
                    Cells.text(neighbor, "name"),
                    Cells.text(neighbor, "address"),
                    Cells.text(neighbor, "asn"),
                    Cells.text(neighbor, "relation"),
                    console().state(state),
                    Cells.age(neighbor, "state_seconds"),
                    Cells.text(neighbor, "received"),
                    Cells.text(neighbor, "accepted"),
                    Cells.text(neighbor, "sent"),
                    Cells.text(neighbor, showsError ? "last_error" : "note"));
        }
        table.print();
    }

    private void detail(Json neighbor) {
        Function<String, String> field = key -> Cells.text(neighbor, key);
        Table facts = Table.facts(console());
        BiConsumer<String, String> add = (label, value) -> {
            if (!value.isEmpty()) {
                facts.row(label, value);
            }
        };
        add.accept(
                "Neighbor",
                console().bold(field.apply("name")) + ", " + field.apply("address") + ", AS" + field.apply("asn") + ", "
                        + field.apply("relation"));
        add.accept("Description", field.apply("description"));
        add.accept("State", console().state(field.apply("state")) + " for " + Cells.age(neighbor, "state_seconds"));
        add.accept("Note", field.apply("note"));
        add.accept("Router ID", field.apply("router_id"));
        add.accept("Our address", field.apply("local_address"));
        add.accept("Hold time", neighbor.get("hold_time").isNull() ? "" : field.apply("hold_time") + "s");
        add.accept("Capabilities", field.apply("capabilities"));
        add.accept(
                "Protection",
                ((neighbor.get("tcp_md5").isTrue() ? "tcp-md5 " : "")
                                + (neighbor.get("ttl_security").isTrue() ? "ttl-security" : ""))
                        .strip());
        add.accept(
                "Routes",
                field.apply("received") + " received, " + field.apply("accepted") + " accepted, " + field.apply("stale")
                        + " stale, " + field.apply("sent") + " sent");
        add.accept(
                "Rejected",
                neighbor.get("rejected_by_reason").fields().entrySet().stream()
                        .map(reason -> reason.getValue() + " " + reason.getKey())
                        .collect(Collectors.joining(", ")));
        add.accept("AS-SET", field.apply("as_set"));
        for (Json file : neighbor.get("irr_files").items()) {
            add.accept(
                    "IRR " + Cells.text(file, "kind"),
                    Cells.text(file, "entries")
                            + (file.get("error").isNull()
                                    ? " from " + Cells.text(file, "path")
                                    : " from the last good list; " + console().bad(Cells.text(file, "error"))));
        }
        add.accept("UPDATEs", field.apply("updates") + " received, " + field.apply("malformed_updates") + " malformed");
        add.accept(
                "Output",
                Plural.of(neighbor.get("queued_bytes").number(), "byte") + " queued"
                        + (neighbor.get("lagging").isTrue() ? ", lagging" : ""));
        add.accept("Times up", field.apply("establishments"));
        add.accept("Last error", field.apply("last_error"));
        facts.print();
    }
}
