package org.pathseal.daemon.irr;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.AsnSet;
import org.pathseal.bgp.policy.PrefixList;
import org.pathseal.bgp.values.Family;

/** The content of one file: prefixes or origins, by its kind. The other is empty. */
record IrrList(PrefixList prefixes, AsnSet origins) {
    static final IrrList EMPTY = new IrrList(PrefixList.EMPTY, AsnSet.EMPTY);

    /** What a file is configured to hold. */
    enum Kind {
        PREFIXES,
        ORIGINS
    }

    /** A file, as one kind of list. */
    record Key(Path file, Kind kind) {}

    long size() {
        return prefixes.size() + origins.size();
    }

    boolean lacksAFamily() {
        return origins.isEmpty()
                && prefixes.ranges()
                                .map(range -> range.prefix().family())
                                .distinct()
                                .count()
                        < Family.ALL.size();
    }

    /** Each family is a query of its own, which can fail alone. */
    IrrList filledFrom(IrrList earlier) {
        Set<Family> present =
                prefixes.ranges().map(range -> range.prefix().family()).collect(Collectors.toSet());
        List<PrefixList.Range> kept = earlier.prefixes
                .ranges()
                .filter(range -> !present.contains(range.prefix().family()))
                .toList();
        return new IrrList(
                kept.isEmpty()
                        ? prefixes
                        : new PrefixList(
                                Stream.concat(prefixes.ranges(), kept.stream()).toList()),
                origins.isEmpty() ? earlier.origins : origins);
    }
}
