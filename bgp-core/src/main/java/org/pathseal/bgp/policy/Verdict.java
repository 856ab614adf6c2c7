package org.pathseal.bgp.policy;

/** What a check says about a route, from best to worst. Each {@link Check} has its own words for the three. */
public enum Verdict {
    VALID,
    UNKNOWN,
    INVALID
}
