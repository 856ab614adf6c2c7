package org.pathseal.bgp.policy;

import java.util.List;
import org.pathseal.bgp.values.Family;

/** One thing that a rule asks of a route. Conditions are values, so equal policies can share their work. */
public sealed interface Condition {
    boolean holds(Draft route);

    default boolean dependsOnPrefix() {
        return false;
    }

    /** The prefix is in the list. */
    record InPrefixList(PrefixList list) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return list.contains(route.prefix);
        }

        @Override
        public boolean dependsOnPrefix() {
            return true;
        }
    }

    /** The route is of this family. */
    record OfFamily(Family family) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return route.prefix.family() == family;
        }
    }

    /** The path fits the mask. */
    record PathMatches(PathPattern pattern) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return pattern.matches(route.attributes.path());
        }
    }

    /** The path has more ASes than this. */
    record PathLongerThan(int length) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return route.attributes.path().length() > length;
        }
    }

    /** The route carries a matching community. */
    record HasCommunity(CommunityPattern pattern) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return pattern.isIn(route.attributes);
        }
    }

    /** The route was learned from the neighbour entry of this name. */
    record From(String entry) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return route.source.entry().equals(entry);
        }
    }

    /** A check gave the route this verdict. */
    record HasVerdict(Check check, Verdict verdict) implements Condition {
        @Override
        public boolean holds(Draft route) {
            return check.in(route.verdicts) == verdict;
        }
    }

    /** At least one of these holds, or if {@code negated}, none. */
    record AnyOf(List<Condition> choices, boolean negated) implements Condition {
        @Override
        public boolean holds(Draft route) {
            for (Condition choice : choices) {
                if (choice.holds(route)) {
                    return !negated;
                }
            }
            return negated;
        }

        @Override
        public boolean dependsOnPrefix() {
            return choices.stream().anyMatch(Condition::dependsOnPrefix);
        }
    }
}
