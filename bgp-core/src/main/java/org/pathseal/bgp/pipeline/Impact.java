package org.pathseal.bgp.pipeline;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.internal.Plural;

/** What new import policies do, or would do, to the routes in the table. Filled by the RIB thread, then handed over. */
public final class Impact {
    /** Once this many prefixes are listed in all, each tally lists only its first few. */
    private static final int LISTED = 100_000;

    private static final int EXAMPLES = 10;

    /** The routes of one neighbour that changed sides for one reason. */
    public record Cause(String neighbor, boolean accepted, Reason reason) {}

    /** How many, and which. */
    public static final class Tally {
        private final List<Prefix> examples = new ArrayList<>();
        private int count;

        public int count() {
            return count;
        }

        public List<Prefix> examples() {
            return examples.subList(0, Math.min(examples.size(), EXAMPLES));
        }

        public List<Prefix> prefixes() {
            return examples;
        }
    }

    private final Map<Cause, Tally> tallies = new LinkedHashMap<>();

    private final List<String> overLimit = new ArrayList<>();
    private int listed;

    void checkLimits(Inbound from, NeighborPolicy policy) {
        policy.prefixLimits().forEach((family, limit) -> {
            int routes = from.source(family).fresh();
            if (from.session != null && routes > limit) {
                overLimit.add(policy.name() + " has " + Plural.of(routes, family + " route") + ", so the limit of "
                        + limit + " closes its session");
            }
        });
    }

    /** The sessions that a lower prefix limit closes, in words. */
    public List<String> overLimit() {
        return overLimit;
    }

    void record(Announcement route, @Nullable Reason before, @Nullable Reason after) {
        if ((before == null) != (after == null)) {
            Cause cause = new Cause(route.peer().name(), after == null, requireNonNull(after == null ? before : after));
            Tally tally = tallies.computeIfAbsent(cause, key -> new Tally());
            if (tally.count++ < EXAMPLES || listed < LISTED) {
                listed++;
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
