package org.pathseal.rov;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** An immutable set of VRPs. */
public final class VrpTable {
    public static final VrpTable EMPTY = new Builder().build();

    private final SortedVrps v4;
    private final SortedVrps v6;

    private VrpTable(SortedVrps v4, SortedVrps v6) {
        this.v4 = v4;
        this.v6 = v6;
    }

    /** Collects VRPs in any order, for one table. Repeats count once. */
    public static final class Builder {
        private final SortedVrps.Builder v4 = new SortedVrps.Builder(Family.IPV4);
        private final SortedVrps.Builder v6 = new SortedVrps.Builder(Family.IPV6);

        public void add(Vrp vrp) {
            (vrp.prefix().family() == Family.IPV4 ? v4 : v6).add(vrp);
        }

        public VrpTable build() {
            return new VrpTable(v4.build(), v6.build());
        }
    }

    public static VrpTable of(Collection<Vrp> vrps) {
        Builder builder = new Builder();
        vrps.forEach(builder::add);
        return builder.build();
    }

    public int size() {
        return v4.size() + v6.size();
    }

    /** A view, by address, length, maximum length and AS. */
    public List<Vrp> list(Family family) {
        SortedVrps rows = rows(family);
        return new AbstractList<>() {
            @Override
            public Vrp get(int index) {
                return rows.get(index);
            }

            @Override
            public int size() {
                return rows.size();
            }
        };
    }

    public Stream<Vrp> stream() {
        return Stream.concat(list(Family.IPV4).stream(), list(Family.IPV6).stream());
    }

    public boolean contains(Vrp vrp) {
        return rows(vrp.prefix().family()).contains(vrp);
    }

    public boolean covers(Prefix prefix) {
        return rows(prefix.family()).firstCovering(prefix) != SortedVrps.NONE;
    }

    /** Most specific first. */
    public List<Vrp> covering(Prefix prefix) {
        SortedVrps rows = rows(prefix.family());
        List<Vrp> found = new ArrayList<>();
        for (int row = rows.firstCovering(prefix); row != SortedVrps.NONE; row = rows.parent(row)) {
            found.add(rows.get(row));
        }
        return found;
    }

    /** RFC 6811 section 2. Origin 0 stands for NONE. */
    public Verdict judge(Prefix prefix, int origin) {
        SortedVrps rows = rows(prefix.family());
        int first = rows.firstCovering(prefix);
        for (int row = first; row != SortedVrps.NONE; row = rows.parent(row)) {
            if (rows.matches(row, prefix.length(), origin)) {
                return Verdict.VALID;
            }
        }
        return first == SortedVrps.NONE ? Verdict.UNKNOWN : Verdict.INVALID;
    }

    public VrpTable union(VrpTable other) {
        return combine(other, true, true, true);
    }

    public VrpTable minus(VrpTable other) {
        return combine(other, true, false, false);
    }

    /** The VRPs that are in just one of the two. */
    VrpTable difference(VrpTable other) {
        return combine(other, true, false, true);
    }

    private VrpTable combine(VrpTable other, boolean onlyHere, boolean inBoth, boolean onlyThere) {
        return new VrpTable(
                v4.combine(other.v4, onlyHere, inBoth, onlyThere), v6.combine(other.v6, onlyHere, inBoth, onlyThere));
    }

    private SortedVrps rows(Family family) {
        return family == Family.IPV4 ? v4 : v6;
    }
}
