package org.pathseal.drafts.diagnostics;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.HeapShare;
import org.pathseal.input.Json;

/** What one neighbour has told us. Any thread may call. */
final class Inbox {
    /** A report is counted at more than it takes here, since all are written out at once. */
    private static final int MAX_REPORTS = HeapShare.entries(100_000, 32, 256);

    private static final int MAX_NOTES = 20;
    private static final List<String> STATUSES = List.of(
            "it holds no route of ours",
            "our route is its best",
            "it holds our route, but does not use it",
            "it does not say");
    private static final List<String> ERRORS = List.of("a bad value", "unsupported", "asked too often", "turned off");

    private record Report(SecurityState state, Instant time) {}

    private final Map<Prefix, Report> reports = new LinkedHashMap<>();
    private final Deque<String> notes = new ArrayDeque<>();
    private long answers;
    private long forgotten;

    synchronized void add(DiagnosticCodec.Item item, Instant now) {
        if (item instanceof DiagnosticCodec.States states) {
            for (Prefix prefix : states.prefixes()) {
                reports.remove(prefix);
                reports.put(prefix, new Report(states.state(), now.truncatedTo(ChronoUnit.SECONDS)));
                if (reports.size() > MAX_REPORTS) {
                    reports.remove(reports.keySet().iterator().next());
                    forgotten++;
                }
            }
            answers += states.sequence().isPresent() ? 1 : 0;
        } else if (item instanceof DiagnosticCodec.PrefixReply reply) {
            reports.remove(reply.query().prefix());
            note(reply.query().prefix() + ": " + named(STATUSES, reply.status()));
        } else if (item instanceof DiagnosticCodec.Refusals refusals) {
            refusals.errors().forEach((type, error) -> note("type " + type + " is refused: " + named(ERRORS, error)));
        } else if (item instanceof DiagnosticCodec.Supported supported) {
            note("it supports the types "
                    + supported.types().stream().limit(MAX_NOTES).toList());
        }
    }

    private static String named(List<String> names, int code) {
        return code >= 1 && code <= names.size() ? names.get(code - 1) : "code " + code;
    }

    private void note(String text) {
        answers++;
        notes.add(text);
        if (notes.size() > MAX_NOTES) {
            notes.remove();
        }
    }

    synchronized void clear() {
        reports.clear();
        forgotten = 0;
    }

    synchronized Json describe() {
        Json json = Json.object()
                .put("answers", answers)
                .put("notes", notes)
                .put(
                        "routes",
                        reports.entrySet().stream()
                                .sorted(Map.Entry.comparingByKey())
                                .map(report -> Json.object()
                                        .put("prefix", report.getKey())
                                        .put("state", report.getValue().state().word())
                                        .put("reason", report.getValue().state().text())
                                        .put("time", report.getValue().time()))
                                .toList());
        return forgotten == 0 ? json : json.put("forgotten", forgotten);
    }
}
