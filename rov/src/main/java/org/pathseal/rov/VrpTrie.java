package org.pathseal.rov;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/**
 * The VRPs of one family, as an immutable trie over their addresses whose leaves hold up to 256 each. A set operation
 * makes new nodes only on the way to the leaves that differ and shares the rest, so a small change to a large table costs
 * little, and so does finding what changed between two versions.
 *
 * <p>A node at depth D stands for one prefix of length D. Its sixteen children stand for the prefixes of length D + 4, and
 * the VRPs that are shorter than that stay in the node itself.
 */
final class VrpTrie {
    private static final int MOST_IN_A_LEAF = 256;
    private static final int STRIDE = 4;
    private static final int SLOTS = 1 << STRIDE;
    private static final VrpTrie[] NO_CHILDREN = {};
    private static final int[] NO_OWN_ROWS = new int[SLOTS + 1];
    private static final List<VrpTrie> EMPTY = Stream.of(Family.values())
            .map(family -> new VrpTrie(new SortedVrps.Builder(family).rows(0, row -> row)))
            .toList();

    private final SortedVrps rows;
    private final VrpTrie[] children;
    /** For each slot, how many of this node's own rows lie in earlier ones. A slot's own rows sort before its child's. */
    private final int[] ownBefore;

    private final int size;

    private VrpTrie(SortedVrps rows) {
        this(rows, NO_CHILDREN, 0);
    }

    private VrpTrie(SortedVrps rows, VrpTrie[] children, int depth) {
        this.rows = rows;
        this.children = children;
        this.ownBefore = isLeaf() || rows.size() == 0 ? NO_OWN_ROWS : countBySlot(rows.asSorted(), depth);
        int total = rows.size();
        for (VrpTrie child : children) {
            total += child.size;
        }
        this.size = total;
    }

    private static int[] countBySlot(SortedVrps.Builder own, int depth) {
        int[] before = new int[SLOTS + 1];
        for (int row = 0; row < own.size(); row++) {
            before[slot(own.addressWord(row, depth), depth) + 1]++;
        }
        for (int slot = 1; slot <= SLOTS; slot++) {
            before[slot] += before[slot - 1];
        }
        return before;
    }

    static VrpTrie of(Family family, SortedVrps.Builder unsorted) {
        SortedVrps.Builder sorted = unsorted.sort();
        return of(family, sorted, 0, sorted.size(), 0);
    }

    private static VrpTrie of(Family family, SortedVrps.Builder sorted, int from, int to, int depth) {
        if (from == to) {
            return EMPTY.get(family.ordinal());
        }
        return fitsInALeaf(family, to - from, depth)
                ? new VrpTrie(sorted.rows(to - from, i -> from + i))
                : branch(family, sorted, from, to, depth);
    }

    private static boolean fitsInALeaf(Family family, int rows, int depth) {
        return rows <= MOST_IN_A_LEAF || depth == family.bits();
    }

    private static VrpTrie branch(Family family, SortedVrps.Builder sorted, int from, int to, int depth) {
        IntArrayList own = new IntArrayList();
        VrpTrie[] children = new VrpTrie[SLOTS];
        int row = from;
        for (int slot = 0; slot < SLOTS; slot++) {
            int start = row;
            for (; row < to && slot(sorted.addressWord(row, depth), depth) == slot; row++) {
                if (sorted.length(row) < depth + STRIDE) {
                    own.add(start++);
                }
            }
            children[slot] = of(family, sorted, start, row, depth + STRIDE);
        }
        return new VrpTrie(
                own.isEmpty() ? EMPTY.get(family.ordinal()).rows : sorted.rows(own.size(), own::getInt),
                children,
                depth);
    }

    private static int slot(long addressWord, int depth) {
        return (int) (addressWord >>> (Long.SIZE - STRIDE - depth % Long.SIZE)) & (SLOTS - 1);
    }

    private static int slot(Prefix prefix, int depth) {
        return slot(depth < Long.SIZE ? prefix.high() : prefix.low(), depth);
    }

    private boolean isLeaf() {
        return children.length == 0;
    }

    int size() {
        return size;
    }

    /** The next node that may hold this prefix or one that covers it. */
    private @Nullable VrpTrie childFor(Prefix prefix, int depth) {
        return isLeaf() || prefix.length() < depth + STRIDE ? null : children[slot(prefix, depth)];
    }

    /** The VRP at a place in the order of address, length, maximum length and AS. */
    Vrp get(int index) {
        if (isLeaf()) {
            return rows.get(index);
        }
        int inChildren = 0;
        for (int slot = 0; ; inChildren += children[slot++].size) {
            int inChild = index - inChildren - ownBefore[slot + 1];
            if (inChild < children[slot].size) {
                return inChild < 0 ? rows.get(index - inChildren) : children[slot].get(inChild);
            }
        }
    }

    /** A VRP's place in that order, or -1. */
    int indexOf(Vrp vrp) {
        int before = 0;
        VrpTrie node = this;
        for (int depth = 0; ; depth += STRIDE) {
            int slot = node.isLeaf() ? 0 : slot(vrp.prefix(), depth);
            for (int earlier = 0; earlier < slot; earlier++) {
                before += node.children[earlier].size;
            }
            VrpTrie child = node.childFor(vrp.prefix(), depth);
            if (child == null) {
                int row = node.rows.indexOf(vrp);
                return row == SortedVrps.NONE ? -1 : before + row;
            }
            before += node.ownBefore[slot + 1];
            node = child;
        }
    }

    /** RFC 6811 section 2. Origin 0 stands for NONE, which matches nothing. */
    Verdict judge(Prefix prefix, int origin) {
        Verdict verdict = Verdict.UNKNOWN;
        int depth = 0;
        for (VrpTrie node = this; node != null; node = node.childFor(prefix, depth), depth += STRIDE) {
            if (node.rows.size() == 0) {
                continue;
            }
            for (int row = node.rows.firstCovering(prefix); row != SortedVrps.NONE; row = node.rows.parent(row)) {
                if (node.rows.matches(row, prefix.length(), origin)) {
                    return Verdict.VALID;
                }
                verdict = Verdict.INVALID;
            }
        }
        return verdict;
    }

    /** Adds the VRPs that cover a prefix, most specific first. */
    void addCovering(Prefix prefix, int depth, List<Vrp> found) {
        VrpTrie child = childFor(prefix, depth);
        if (child != null) {
            child.addCovering(prefix, depth + STRIDE, found);
        }
        for (int row = rows.firstCovering(prefix); row != SortedVrps.NONE; row = rows.parent(row)) {
            found.add(rows.get(row));
        }
    }

    @SuppressWarnings("ReferenceEquality") // a shared node is known to be equal, and that is what makes this quick
    VrpTrie combine(VrpTrie other, SetOperation operation, int depth) {
        VrpTrie empty = EMPTY.get(rows.family().ordinal());
        if (other.size == 0 || this == other) {
            return other.size == 0 || operation.keepsCommon ? this : empty;
        }
        if (size == 0) {
            return operation.keepsSecond ? other : empty;
        }
        if (isLeaf() && other.isLeaf()) {
            SortedVrps result = rows.combine(other.rows, operation);
            if (result == rows || result.size() == 0) {
                return result == rows ? this : empty;
            }
            return fitsInALeaf(rows.family(), result.size(), depth)
                    ? new VrpTrie(result)
                    : new VrpTrie(result).asBranch(depth);
        }
        VrpTrie result = asBranch(depth).combineBranches(other.asBranch(depth), operation, depth);
        if (operation.leavesAsItIs(size, result.size)) {
            return this;
        }
        return result.size > MOST_IN_A_LEAF / 2 ? result : result.asLeaf(depth);
    }

    private VrpTrie combineBranches(VrpTrie other, SetOperation operation, int depth) {
        VrpTrie[] combined = new VrpTrie[SLOTS];
        Arrays.setAll(combined, slot -> children[slot].combine(other.children[slot], operation, depth + STRIDE));
        return new VrpTrie(rows.combine(other.rows, operation), combined, depth);
    }

    private VrpTrie asBranch(int depth) {
        return isLeaf() ? branch(rows.family(), rows.asSorted(), 0, size, depth) : this;
    }

    private VrpTrie asLeaf(int depth) {
        SortedVrps.Builder all = new SortedVrps.Builder(rows.family());
        for (int index = 0; index < size; index++) {
            all.add(get(index));
        }
        return of(rows.family(), all, 0, size, depth);
    }
}
