package org.pathseal.rov;

import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;

/** A validated ROA payload: this AS may originate this prefix, and its more-specifics up to a length. */
public record Vrp(Prefix prefix, int maxLength, int asn) {
    public Vrp {
        if (maxLength < prefix.length() || maxLength > prefix.family().bits()) {
            throw new BadInputException("the maximum length of " + prefix + " must be from " + prefix.length() + " to "
                    + prefix.family().bits() + ", not " + maxLength);
        }
    }

    /** For a route that this covers. Origin 0 is NONE, which nothing matches, not even a VRP for AS 0. */
    public boolean matches(int routeLength, int origin) {
        return asn == origin && origin != 0 && routeLength <= maxLength;
    }

    @Override
    public String toString() {
        return prefix + " max " + maxLength + " " + Asn.format(asn);
    }
}
