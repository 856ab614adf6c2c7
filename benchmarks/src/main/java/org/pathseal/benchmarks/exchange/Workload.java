package org.pathseal.benchmarks.exchange;

/** The shapes of load. */
enum Workload {
    EXCHANGE(200, 200_000, true),
    UNIFORM(700, 700 * 572, false),
    LARGE(1000, 400_000, true);

    final int members;
    final int prefixes;
    /** Members of falling size, second paths, action communities and RPKI; otherwise one plain UPDATE a member. */
    final boolean realistic;

    Workload(int members, int prefixes, boolean realistic) {
        this.members = members;
        this.prefixes = prefixes;
        this.realistic = realistic;
    }
}
