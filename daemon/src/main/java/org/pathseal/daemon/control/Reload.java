package org.pathseal.daemon.control;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.pipeline.Impact;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Json;
import org.pathseal.input.internal.Plural;

/**
 * What a reload did, or would do, by neighbour name.
 *
 * @param interrupted the accepted routes of the sessions that end
 */
public record Reload(
        boolean dryRun,
        List<String> added,
        List<String> removed,
        List<String> reset,
        Impact impact,
        int interrupted,
        List<String> warnings) {
    public static Reload between(
            Settings before,
            Settings after,
            Impact impact,
            boolean dryRun,
            ToIntFunction<String> acceptedRoutes,
            List<String> moreWarnings) {
        Map<String, SessionSettings> old = byName(before);
        Map<String, SessionSettings> next = byName(after);
        Map<Prefix, SessionSettings> byAddresses =
                next.values().stream().collect(Collectors.toMap(SessionSettings::addresses, entry -> entry));
        return new Reload(
                dryRun,
                next.keySet().stream().filter(name -> !old.containsKey(name)).toList(),
                old.keySet().stream().filter(name -> !next.containsKey(name)).toList(),
                next.values().stream()
                        .filter(entry -> Optional.ofNullable(old.get(entry.name()))
                                .filter(was -> goesDown(was, entry))
                                .isPresent())
                        .map(SessionSettings::name)
                        .toList(),
                impact,
                old.values().stream()
                        .filter(was -> Optional.ofNullable(byAddresses.get(was.addresses()))
                                .map(now -> goesDown(was, now))
                                .orElse(true))
                        .map(SessionSettings::name)
                        .mapToInt(acceptedRoutes)
                        .sum(),
                Stream.of(after.warnings(), moreWarnings, impact.overLimit())
                        .flatMap(List::stream)
                        .toList());
    }

    private static boolean goesDown(SessionSettings was, SessionSettings now) {
        return was.conduct().enabled() && (was.needsReset(now) || !now.conduct().enabled());
    }

    private static Map<String, SessionSettings> byName(Settings settings) {
        Map<String, SessionSettings> entries = new TreeMap<>();
        settings.speaker().sessions().forEach(entry -> entries.put(entry.name(), entry));
        return entries;
    }

    Json toJson() {
        List<Json> changes = impact.tallies().entrySet().stream()
                .sorted(Comparator.comparing(entry -> entry.getKey().neighbor()))
                .map(entry -> Json.object()
                        .put("neighbor", entry.getKey().neighbor())
                        .put("change", entry.getKey().accepted() ? "accepted" : "rejected")
                        .put("reason", entry.getKey().reason().code())
                        .put("reason_text", entry.getKey().reason().text())
                        .put("routes", entry.getValue().count())
                        .put("examples", entry.getValue().examples())
                        .put(
                                "prefixes",
                                entry.getValue().prefixes().stream().sorted().toList()))
                .toList();
        return Json.object()
                .put("dry_run", dryRun)
                .put(
                        "neighbors",
                        Json.object()
                                .put("added", added)
                                .put("removed", removed)
                                .put("reset", reset))
                .put(
                        "routes",
                        Json.object()
                                .put("newly_accepted", impact.total(true))
                                .put("newly_rejected", impact.total(false))
                                .put("interrupted", interrupted)
                                .put("changes", changes))
                .put("warnings", warnings);
    }

    @Override
    public String toString() {
        return Plural.of(added.size(), "neighbor") + " added, " + removed.size() + " removed, " + reset.size()
                + " reset; " + Plural.of(impact.total(true), "route") + " newly accepted, " + impact.total(false)
                + " newly rejected";
    }
}
