package org.pathseal.bgp.policy;

import it.unimi.dsi.fastutil.ints.Int2IntRBTreeMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.util.Arrays;

/** Which ASes a route may reach, and what is changed on the way to each. Mostly its action communities say so. */
public final class Audience {
    private static final int[] NONE = {};

    static final Audience EVERYONE = new Audience(true, NONE, 0, NONE, NONE);

    /** How many kinds of change there are. A change is a number of prepends, and a bit for each community to add. */
    public static final int CHANGES = 16;

    static final int PREPENDS = 3;
    static final int NO_EXPORT = 4;
    static final int NO_ADVERTISE = 8;

    private final boolean open;
    private final int[] named;
    private final int usualChange;
    private final int[] singledOut;
    private final int[] changes;

    private Audience(boolean open, int[] named, int usualChange, int[] singledOut, int[] changes) {
        this.open = open;
        this.named = named;
        this.usualChange = usualChange;
        this.singledOut = singledOut;
        this.changes = changes;
    }

    /** If so, all but the named ASes get the route; if not, only those. */
    public boolean open() {
        return open;
    }

    /** In ascending order. */
    public int[] named() {
        return named;
    }

    /** The ASes that get another change than the rest, in ascending order. */
    public int[] singledOut() {
        return singledOut;
    }

    public boolean includes(int asn) {
        return open != Arrays.binarySearch(named, asn) >= 0;
    }

    /** This audience without some ASes. */
    Audience without(int[] asns) {
        IntOpenHashSet next = new IntOpenHashSet(named);
        if (open) {
            next.addAll(IntArrayList.wrap(asns));
        } else {
            next.removeAll(IntArrayList.wrap(asns));
        }
        return new Audience(open, next.intStream().sorted().toArray(), usualChange, singledOut, changes);
    }

    public int changeFor(int asn) {
        int at = Arrays.binarySearch(singledOut, asn);
        return at < 0 ? usualChange : changes[at];
    }

    /** Barring one AS beats allowing it, which beats barring all. Prepending for one beats that for all; then the most wins. */
    static final class Builder {
        private final IntArrayList barred = new IntArrayList();
        private final IntArrayList allowed = new IntArrayList();
        private final Int2IntRBTreeMap changes = new Int2IntRBTreeMap();
        private boolean open = true;

        void add(int action, int target) {
            switch (action) {
                case ActionCommunities.BAR -> {
                    if (target == ActionCommunities.ALL) {
                        open = false;
                    } else {
                        barred.add(target);
                    }
                }
                case ActionCommunities.ALLOW -> allowed.add(target);
                case ActionCommunities.ADD_NO_EXPORT -> changes.put(target, changes.get(target) | NO_EXPORT);
                case ActionCommunities.ADD_NO_ADVERTISE -> changes.put(target, changes.get(target) | NO_ADVERTISE);
                default -> {
                    int before = changes.get(target);
                    changes.put(
                            target,
                            (before & ~PREPENDS)
                                    | Math.max(before & PREPENDS, action - ActionCommunities.PREPEND_ONCE + 1));
                }
            }
        }

        Audience build() {
            if (!open) {
                allowed.removeAll(new IntOpenHashSet(barred));
            }
            int[] named = (open ? barred : allowed).toIntArray();
            Arrays.sort(named);
            int usual = changes.remove(ActionCommunities.ALL);
            int[] each = changes.values().toIntArray();
            for (int i = 0; i < each.length; i++) {
                each[i] |= (each[i] & PREPENDS) == 0 ? usual : usual & ~PREPENDS;
            }
            return new Audience(open, named, usual, changes.keySet().toIntArray(), each);
        }
    }
}
