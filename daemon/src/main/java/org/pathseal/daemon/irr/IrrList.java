package org.pathseal.daemon.irr;

import java.nio.file.Path;
import org.pathseal.bgp.policy.AsnSet;
import org.pathseal.bgp.policy.PrefixList;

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
}
