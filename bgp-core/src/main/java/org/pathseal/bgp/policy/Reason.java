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
    public static final Reason LEAK = new Reason("otc-leak", "its Only-to-Customer attribute shows a leak");
    public static final Reason BGPSEC_FIRST_AS =
            new Reason("bgpsec-first-as", "its newest signature is not the neighbor's");
    public static final Reason BGPSEC_CONFEDERATION =
            new Reason("bgpsec-confederation", "a Confed_Segment flag is wrong for this neighbor");
    public static final Reason BGPSEC_PCOUNT =
            new Reason("bgpsec-pcount-zero", "the neighbor signed with pCount 0 but is not configured for that");
    public static final Reason BGPSEC_TOO_LONG =
            new Reason("bgpsec-too-long", "its path has more signatures than the limit");
    public static final Reason TOO_LARGE = new Reason("too-large", "it does not fit in a message");
    public static final Reason INTERNAL_FAULT =
            new Reason("internal-fault", "a fault in Pathseal kept it from being judged; see the log");

    static Reason rule(String name) {
        return new Reason("policy", "the rule " + name + " rejects it");
    }
}
