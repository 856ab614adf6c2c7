package org.pathseal.benchmarks.exchange;

/** What is measured, with its heading. */
enum Figure {
    RPKI_LOAD("RPKI load, s"),
    CONVERGE("Converge, s"),
    ROUTE_NANOS("A delivered route, ns"),
    LATE_JOINS("Late members, s"),
    ROA_CHANGE("ROA change, s"),
    MEMBER_LOSS("Member loss, s"),
    MEMORY("Peak memory, MiB"),
    CHURN_MEDIAN("Churn, median ms"),
    CHURN_TAIL("Churn, 99th ms"),
    IDLE("Idle, % of a core"),
    RELOAD_SAME("Reload, no change, s"),
    RELOAD_SMALL("Reload, small member, s"),
    RELOAD_LARGE("Reload, largest member, s"),
    QUERY_EMPTY("Query, empty table, ms"),
    QUERY_FULL("Query, full table, ms");

    final String heading;

    Figure(String heading) {
        this.heading = heading;
    }
}
