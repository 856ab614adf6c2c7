package org.pathseal.bgp.values;

/**
 * Who we are.
 *
 * @param asn our AS, which in a confederation is the member AS
 * @param confederationId the confederation's AS, or 0 outside one
 */
public record Router(int asn, int id, int clusterId, int confederationId) {
    public static Router of(int asn, int id) {
        return new Router(asn, id, id, 0);
    }

    /** The AS that the rest of the Internet sees (RFC 5065 section 4). */
    public int publicAsn() {
        return confederationId == 0 ? asn : confederationId;
    }

    public int asnTowards(Relation relation) {
        return relation.isExternal() ? publicAsn() : asn;
    }
}
