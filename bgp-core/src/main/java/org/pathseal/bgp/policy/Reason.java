package org.pathseal.bgp.policy;

/**
 * Why a route is rejected or held back.
 *
 * @param code stable, for scripts
 * @param text for people
 */
public record Reason(String code, String text) {
    public static final Reason AS_PATH_LOOP = new Reason("as-path-loop", "its path holds our own AS");
    public static final Reason REFLECTION_LOOP =
            new Reason("reflection-loop", "it has already passed this router or cluster");

    public static final Reason NEXT_HOP_LOOPBACK =
            new Reason("next-hop-loopback", "its next hop is a loopback address");
    public static final Reason FIRST_AS = new Reason("first-as", "its path does not start with the neighbor's AS");
    public static final Reason NEXT_HOP_FOREIGN =
            new Reason("next-hop", "its next hop is not an address of the neighbor's AS");
    public static final Reason NEXT_HOP_OURS = new Reason("next-hop-ours", "its next hop is our own address");
    public static final Reason NEXT_HOP_UNUSABLE = new Reason(
            "next-hop-unusable", "its next hop is a link-local or IPv4-mapped address, which others cannot forward to");
    public static final Reason AS_SET = new Reason("as-set", "its path holds an AS_SET, which RFC 9774 forbids");
    public static final Reason UNROUTABLE_PREFIX =
            new Reason("unroutable-prefix", "its prefix is multicast or link-local address space");
    public static final Reason LEAK = new Reason("otc-leak", "its Only-to-Customer attribute shows a leak");
    public static final Reason BGPSEC_FIRST_AS =
            new Reason("bgpsec-first-as", "its newest signature is not the neighbor's");
    public static final Reason BGPSEC_CONFEDERATION =
            new Reason("bgpsec-confederation", "a Confed_Segment flag is wrong for this neighbor");
    public static final Reason BGPSEC_PCOUNT =
            new Reason("bgpsec-pcount-zero", "the neighbor signed with pCount 0 but is not configured for that");
    public static final Reason BGPSEC_TOO_LONG =
            new Reason("bgpsec-too-long", "its path has more signatures than the limit");
    public static final Reason PREFIX_TOO_LONG =
            new Reason("prefix-too-long", "its prefix is more specific than is allowed");
    public static final Reason PREFIX_TOO_SHORT =
            new Reason("prefix-too-short", "its prefix is less specific than is allowed");
    public static final Reason BOGON_PREFIX =
            new Reason("bogon-prefix", "its prefix is private or reserved address space");
    public static final Reason PEERING_LAN =
            new Reason("peering-lan", "its prefix is the peering LAN, or a part of it");
    public static final Reason PATH_TOO_LONG = new Reason("as-path-too-long", "its path is longer than is allowed");
    public static final Reason BOGON_AS = new Reason("bogon-as", "its path holds a private or reserved AS number");
    public static final Reason TRANSIT_FREE_AS =
            new Reason("transit-free-as", "its path holds a network that buys no transit, so it is a leak");
    public static final Reason IRR_ORIGIN = new Reason("irr-origin", "its origin AS is not in the neighbor's AS-SET");
    public static final Reason IRR_PREFIX =
            new Reason("irr-prefix", "no route object of the neighbor's AS-SET allows its prefix");
    public static final Reason BLACKHOLE_UNAUTHORIZED = new Reason(
            "blackhole-unauthorized", "it asks for a blackhole, but no ROA or route object covers it for its origin");
    public static final Reason TOO_LARGE = new Reason("too-large", "it does not fit in a message");
    public static final Reason INTERNAL_FAULT =
            new Reason("internal-fault", "a fault in Pathseal kept it from being judged; see the log");

    static Reason rule(String name) {
        return new Reason("policy", "the rule " + name + " rejects it");
    }
}
