package org.pathseal.bgp.values;

/**
 * The far end of a session, as the routes that came over it remember it.
 *
 * @param entry the name of its entry in the configuration
 * @param ranged true if that entry is an address range, so that several peers share it
 * @param localAsn the AS that we named in our OPEN
 * @param publicAsn our AS as the Internet sees it, which in a confederation is not the member AS
 */
public record Peer(
        String entry,
        boolean ranged,
        IpAddress address,
        int asn,
        int routerId,
        Relation relation,
        boolean reflectorClient,
        IpAddress localAddress,
        int localAsn,
        int publicAsn) {
    public static final String LOCAL_NAME = "local";
    public static final IpAddress LOCAL_ADDRESS = IpAddress.v4(0);

    /** The source of the routes that we originate. */
    public static Peer local(int asn, int routerId) {
        return new Peer(
                LOCAL_NAME, false, LOCAL_ADDRESS, asn, routerId, Relation.LOCAL, false, LOCAL_ADDRESS, asn, asn);
    }

    public static String name(String entry, boolean ranged, IpAddress address) {
        return ranged ? entry + ":" + address : entry;
    }

    public String name() {
        return name(entry, ranged, address);
    }

    /** The same session under the settings that can change without a reset. */
    public Peer configured(String newEntry, boolean newReflectorClient) {
        return new Peer(
                newEntry,
                ranged,
                address,
                asn,
                routerId,
                relation,
                newReflectorClient,
                localAddress,
                localAsn,
                publicAsn);
    }
}
