package org.pathseal.rov;

import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** An immutable set of VRPs. One that is made from another shares what they have in common. */
public final class VrpTable {
    public static final VrpTable EMPTY = new Builder().build();

    private final VrpTrie v4;
    private final VrpTrie v6;

    private VrpTable(VrpTrie v4, VrpTrie v6) {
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
            return new VrpTable(VrpTrie.of(Family.IPV4, v4), VrpTrie.of(Family.IPV6, v6));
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
        VrpTrie rows = rows(family);
        return new AbstractList<>() {
            @Override
            public Vrp get(int index) {
                return rows.get(Objects.checkIndex(index, size()));
            }

            @Override
            public int indexOf(@Nullable Object wanted) {
                return wanted instanceof Vrp vrp && vrp.prefix().family() == family ? rows.indexOf(vrp) : -1;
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
        return rows(vrp.prefix().family()).indexOf(vrp) >= 0;
    }

    public boolean covers(Prefix prefix) {
        return judge(prefix, 0) != Verdict.UNKNOWN;
    }

    /** Most specific first. */
    public List<Vrp> covering(Prefix prefix) {
        List<Vrp> found = new ArrayList<>();
        rows(prefix.family()).addCovering(prefix, 0, found);
        return found;
    }

    /** RFC 6811 section 2. Origin 0 stands for NONE. */
    public Verdict judge(Prefix prefix, int origin) {
        return rows(prefix.family()).judge(prefix, origin);
    }

    public VrpTable union(VrpTable other) {
        return combine(other, SetOperation.UNION);
    }

    public VrpTable minus(VrpTable other) {
        return combine(other, SetOperation.MINUS);
    }

    /** The VRPs that are in just one of the two. */
    VrpTable difference(VrpTable other) {
        return combine(other, SetOperation.DIFFERENCE);
    }

    private VrpTable combine(VrpTable other, SetOperation operation) {
        return new VrpTable(v4.combine(other.v4, operation, 0), v6.combine(other.v6, operation, 0));
    }

    private VrpTrie rows(Family family) {
        return family == Family.IPV4 ? v4 : v6;
    }
}
