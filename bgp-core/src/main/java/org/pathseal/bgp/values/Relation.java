package org.pathseal.bgp.values;

/** What a neighbour is to us. This is the explicit policy that RFC 8212 asks for. */
public enum Relation {
    RS_CLIENT,
    ROUTE_SERVER,
    CUSTOMER,
    PEER,
    PROVIDER,
    SIBLING,
    /** Another member AS of our confederation. */
    CONFEDERATION,
    INTERNAL,
    /** Not a neighbour: the source of our own routes. */
    LOCAL;

    /** True outside our AS and confederation. */
    public boolean isExternal() {
        return compareTo(SIBLING) <= 0;
    }

    /** True for those that may only be sent our own and our customers' routes. */
    public boolean isUpOrLateral() {
        return this == PROVIDER || this == PEER || this == ROUTE_SERVER;
    }
}
