package org.pathseal.bgp.pipeline;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.values.Prefix;

/** What new import policies do, or would do, to the routes in the table. Filled by the RIB thread, then handed over. */
public final class Impact {
    private static final int EXAMPLES = 10;

    /** The routes of one neighbour that changed sides for one reason. */
    public record Cause(String neighbor, boolean accepted, Reason reason) {}

    /** How many, and the first few. */
    public static final class Tally {
        private final List<Prefix> examples = new ArrayList<>();
        private int count;

        public int count() {
            return count;
        }

        public List<Prefix> examples() {
            return examples;
        }
    }

    private final Map<Cause, Tally> tallies = new LinkedHashMap<>();

    void record(Announcement route, @Nullable Reason before, @Nullable Reason after) {
        if ((before == null) != (after == null)) {
            Cause cause = new Cause(route.peer().name(), after == null, requireNonNull(after == null ? before : after));
            Tally tally = tallies.computeIfAbsent(cause, key -> new Tally());
            if (tally.count++ < EXAMPLES) {
                tally.examples.add(route.prefix());
            }
        }
    }

    public Map<Cause, Tally> tallies() {
        return tallies;
    }

    public int total(boolean accepted) {
        return tallies.entrySet().stream()
                .filter(entry -> entry.getKey().accepted() == accepted)
                .mapToInt(entry -> entry.getValue().count)
                .sum();
    }
}
