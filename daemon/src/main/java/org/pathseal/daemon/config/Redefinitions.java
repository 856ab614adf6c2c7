package org.pathseal.daemon.config;

import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/**
 * Finds what a configuration defines twice, so that HOCON would silently keep only the later. Overriding a single value
 * is what HOCON is for, and so is overriding anything that an included file says.
 */
final class Redefinitions {
    private Redefinitions() {}

    /** Refuses two neighbours, policies or prefix lists of one name in one file, and warns of other lists that are lost. */
    static void check(List<Assignment> assignments, Consumer<String> warn) {
        Map<List<String>, Assignment> latest = new HashMap<>();
        Set<String> addressedTwice = new HashSet<>();
        Map<String, String> twoAses = new LinkedHashMap<>();
        for (Assignment next : assignments) {
            if (next.value().equals("null")) {
                latest.remove(next.path());
                if (next.path().size() <= 2) { // a whole section, or a whole neighbour
                    latest.keySet().removeIf(path -> Collections.indexOfSubList(path, next.path()) == 0);
                }
            } else if (isNeighbors(next, "address")
                    || isNeighbors(next, "asn")
                    || isNamedList(next)
                    || next.value().startsWith("[")) {
                Assignment earlier = latest.put(next.path(), next);
                if (earlier == null) {
                    continue;
                }
                if (isNeighbors(next, "address") && isSecondBlock(next, earlier)) {
                    addressedTwice.add(next.path().get(1));
                }
                if (isNeighbors(next, "asn") && isSecondBlock(next, earlier) && replaces(next, earlier)) {
                    twoAses.put(next.path().get(1), clash(next, earlier, "AS numbers") + "; give each its own name");
                } else if (!isNeighbors(next, "asn") && replaces(next, earlier)) {
                    report(next, earlier, warn);
                }
            }
        }
        // A second block that gives only an AS overrides it. One that gives the address too is a neighbour of its own.
        twoAses.keySet().retainAll(addressedTwice);
        if (!twoAses.isEmpty()) {
            throw new BadInputException(twoAses.values().iterator().next());
        }
    }

    /** A dotted key behind a block is how one value of that block is overridden. */
    private static boolean isSecondBlock(Assignment next, Assignment earlier) {
        return next.file().equals(earlier.file()) && (earlier.dotted() || !next.dotted());
    }

    private static String clash(Assignment next, Assignment earlier, String what) {
        return next.place() + ": the neighbor " + Text.printable(next.path().get(1))
                + " is defined twice with different " + what + ", here and at " + earlier.place();
    }

    private static boolean isNeighbors(Assignment one, String key) {
        return one.path().size() == 3
                && one.path().get(0).equals("neighbors")
                && one.path().get(2).equals(key);
    }

    private static boolean isNamedList(Assignment one) {
        return one.path().size() == 2
                && List.of("policies", "prefix-lists").contains(one.path().get(0));
    }

    private static boolean replaces(Assignment next, Assignment earlier) {
        boolean builds = next.appends()
                || next.references().contains(next.path())
                || earlier.value().equals("[]");
        boolean includedAgain = next.depth() > 0 && next.place().equals(earlier.place());
        if (builds || includedAgain || next.value().equals(Assignment.OPTIONAL)) {
            return false;
        }
        // A policy of one rule may be a block, and two of those would be merged into a rule that neither meant.
        return next.value().equals(Assignment.BLOCK)
                || !next.value().equalsIgnoreCase(earlier.value())
                || !next.references().equals(earlier.references());
    }

    private static void report(Assignment next, Assignment earlier, Consumer<String> warn) {
        boolean sameFile = next.file().equals(earlier.file());
        if (isNeighbors(next, "address")) {
            String clash = clash(next, earlier, "addresses");
            if (isSecondBlock(next, earlier)) {
                throw new BadInputException(clash + "; give each its own name");
            }

            if (!sameFile && areIncludedSideBySide(next, earlier)) {
                warn.accept(clash + "; only the address here counts");
            }
        } else if (sameFile && isNamedList(next)) {
            throw new BadInputException(next.place() + ": " + next.key() + " is defined twice, here and at "
                    + earlier.place() + "; give each its own name, or join the two lists");
        } else if (sameFile || (isNamedList(next) && areIncludedSideBySide(next, earlier))) {
            warn.accept(next.place() + ": " + next.key() + ": this list replaces the one at " + earlier.place());
        }
    }

    private static boolean areIncludedSideBySide(Assignment next, Assignment earlier) {
        return next.depth() > 0 && next.depth() >= earlier.depth();
    }
}
