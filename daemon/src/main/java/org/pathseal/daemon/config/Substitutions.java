package org.pathseal.daemon.config;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;

/**
 * Estimates how long a configuration is once its substitutions are made. Thirty values that each name the one before
 * twice would fill any heap, so this is known before the library is asked to make them.
 */
final class Substitutions {
    /** What an object's field or a list's item counts as, beside its text. */
    private static final int FOR_A_VALUE = 4;

    /** A copied character takes that much less memory than a parsed one. */
    private static final int COPIES = 15;

    private final List<Assignment> assignments;
    /** For each key, the places of the assignments to it or to anything below it. */
    private final Map<List<String>, IntArrayList> below = new HashMap<>();
    /** For each key, the places of those assignments to it that hold a substitution, and so may bring keys below it. */
    private final Map<List<String>, IntArrayList> substituted = new HashMap<>();
    /** For each assignment, the length of its value; 0 until it is known, and -1 while it is worked out. */
    private final double[] lengths;

    private Substitutions(List<Assignment> assignments) {
        this.assignments = assignments;
        this.lengths = new double[assignments.size()];
        assignments.stream()
                .flatMap(one -> one.references().stream())
                .forEach(key -> below.computeIfAbsent(key, unused -> new IntArrayList()));
        for (int place = 0; place < assignments.size(); place++) {
            List<String> path = assignments.get(place).path();
            for (int parts = 1; parts <= path.size(); parts++) {
                IntArrayList places = below.get(path.subList(0, parts));
                if (places != null) {
                    places.add(place);
                }
            }
            if (!assignments.get(place).references().isEmpty()) {
                substituted.computeIfAbsent(path, unused -> new IntArrayList()).add(place);
            }
        }
    }

    /** Refuses a value that would be longer than this many characters, and too many copies of shorter ones. */
    static void refuseLongerThan(long limit, List<Assignment> assignments) {
        Substitutions estimate = new Substitutions(assignments);
        double copied = 0;
        for (int place = 0; place < assignments.size(); place++) {
            Assignment culprit = assignments.get(place);
            // Strings and lists are copied where they are joined. Blocks are merged, and share what is in them.
            boolean joins = !culprit.references().isEmpty()
                    && culprit.value().length() > 1
                    && !culprit.value().contains(Assignment.BLOCK);
            copied += joins ? estimate.lengthOf(place) : 0;
            if (estimate.lengthOf(place) > limit || copied > COPIES * limit) {
                throw new BadInputException(culprit.place() + ": " + culprit.key()
                        + ": with its substitutions made it is " + HeapShare.refusal());
            }
        }
    }

    private double lengthOf(int place) {
        if (lengths[place] == 0) {
            lengths[place] = -1;
            Assignment one = assignments.get(place);
            double length = FOR_A_VALUE + one.value().length();
            for (List<String> key : one.references()) {
                length += lengthOf(key, place);
            }
            lengths[place] = length;
        }
        return Math.max(0, lengths[place]);
    }

    /** A value that names its own key means what that key held before. Of several values for one key, the longest counts. */
    private double lengthOf(List<String> key, int asker) {
        IntArrayList places = new IntArrayList(below.getOrDefault(key, new IntArrayList()));
        for (int parts = 1; parts < key.size(); parts++) {
            places.addAll(substituted.getOrDefault(key.subList(0, parts), new IntArrayList()));
        }
        Map<List<String>, Double> longest = new HashMap<>();
        for (int place : places.toIntArray()) {
            List<String> path = assignments.get(place).path();
            if (place < asker || !path.equals(assignments.get(asker).path())) {
                longest.merge(path, lengthOf(place), assignments.get(place).appends() ? Double::sum : Math::max);
            }
        }
        return longest.values().stream().mapToDouble(Double::doubleValue).sum();
    }
}
