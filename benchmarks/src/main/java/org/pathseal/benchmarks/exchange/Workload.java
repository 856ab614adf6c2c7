package org.pathseal.benchmarks.exchange;

/** The shapes of load. All but {@link #UNIFORM} have members of falling size, second paths, action communities and RPKI. */
enum Workload {
    EXCHANGE(200, 200_000),
    /** One plain UPDATE a member. */
    UNIFORM(700, 700 * 572),
    LARGE(1000, 400_000),
    IPV6(200, 200_000),
    /** Every filter of an exchange, and an IRR list for each member. */
    FILTERED(200, 200_000),
    /** A third of the members in each export mode, and a fifth with ADD-PATH. */
    MIXED(200, 200_000),
    /** Once the table is full, as many members again connect, each when the one before has it all. */
    LATE(200, 200_000),
    /** A tenth of the members read slowly, and the clock is the others'. */
    SLOW(200, 200_000),
    /** As {@link #FILTERED}, with ten times the members, VRPs and IRR prefixes. */
    TENFOLD(2000, 200_000);

    final int members;
    final int prefixes;

    Workload(int members, int prefixes) {
        this.members = members;
        this.prefixes = prefixes;
    }

    boolean isFiltered() {
        return this == FILTERED || this == TENFOLD;
    }

    /** Multiplies the VRPs and IRR prefixes, by adding ones that nobody announces. */
    int dataFactor() {
        return this == TENFOLD ? 10 : 1;
    }
}
