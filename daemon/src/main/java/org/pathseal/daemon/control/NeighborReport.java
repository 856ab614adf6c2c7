package org.pathseal.daemon.control;

import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.daemon.config.IrrSource;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Neighbours as JSON. */
final class NeighborReport {
    private NeighborReport() {}

    /** All of them for the empty name. A range's name gives the hosts that are connected from it. */
    static List<Json> of(Running daemon, String name) {
        Census census = daemon.speaker().inspector().census();
        List<NeighborStatus> all = daemon.speaker().sessions().statuses();
        List<Json> found = all.stream()
                .filter(neighbor -> name.isEmpty()
                        || name.equals(neighbor.name())
                        || name.equals(neighbor.settings().name())
                        || spellsAddress(name, neighbor))
                .sorted(Comparator.comparing(
                                (NeighborStatus neighbor) -> neighbor.settings().name())
                        .thenComparing(NeighborStatus::address))
                .map(neighbor -> describe(neighbor, census.of(neighbor.address()), daemon))
                .toList();
        Set<String> entries = daemon.settings().descriptions().keySet();
        if (found.isEmpty() && !name.isEmpty() && !entries.contains(name)) {
            throw Text.unknown("neighbor", name, entries);
        }
        return found;
    }

    static boolean spellsAddress(String typed, NeighborStatus neighbor) {
        try {
            return (typed.contains(":") || typed.contains("."))
                    && IpAddress.parse(typed).equals(neighbor.address());
        } catch (BadInputException noAddress) {
            return false;
        }
    }

    private static Json describe(NeighborStatus neighbor, Census.Counts counts, Running daemon) {
        Settings settings = daemon.settings();
        Session session = neighbor.session();
        IrrSource irr =
                settings.irr().getOrDefault(neighbor.settings().name(), new IrrSource("", List.of(), List.of()));
        Json rejected = Json.object();
        counts.rejected().forEach((code, count) -> {
            if (count > 0) {
                rejected.put(code, count);
            }
        });
        return Json.object()
                .put("name", neighbor.name())
                .put("address", neighbor.address())
                .putUnsigned("asn", neighbor.asn())
                .put("state", Text.label(neighbor.state()))
                .put("received", counts.received())
                .put("accepted", counts.accepted())
                .put("sent", counts.sent())
                .put("stale", counts.stale())
                .put("rejected_by_reason", rejected)
                .put("as_set", irr.asSet().isEmpty() ? null : irr.asSet())
                .put(
                        "irr_files",
                        daemon.irr().status(irr).stream()
                                .map(file -> Json.object()
                                        .put("path", file.file())
                                        .put("kind", file.kind())
                                        .put("entries", file.entries())
                                        .put("error", file.error().isEmpty() ? null : file.error()))
                                .toList())
                .put("relation", Text.label(neighbor.settings().offer().relation()))
                .put(
                        "description",
                        settings.descriptions().getOrDefault(neighbor.settings().name(), ""))
                .put("state_seconds", TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - neighbor.sinceNanos()))
                .put("establishments", neighbor.establishments())
                .put(
                        "router_id",
                        session == null ? null : IpAddress.v4(session.peer().routerId()))
                .put("local_address", session == null ? null : session.peer().localAddress())
                .put("hold_time", session == null ? null : session.negotiated().holdSeconds())
                .put(
                        "capabilities",
                        session == null ? List.of() : session.negotiated().capabilities())
                .put("tcp_md5", !neighbor.settings().transport().password().isEmpty())
                .put("ttl_security", neighbor.settings().transport().ttlSecurity())
                .put("updates", counts.updates())
                .put("malformed_updates", counts.malformed())
                .put("queued_bytes", session == null ? 0 : session.outbox().waiting())
                .put("lagging", counts.lagging())
                .put("note", neighbor.note().isEmpty() ? null : neighbor.note())
                .put("last_error", neighbor.lastError().isEmpty() ? null : neighbor.lastError());
    }
}
