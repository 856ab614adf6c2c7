package org.pathseal.bgp.policy;

import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.values.SecurePath;

/**
 * The checks that the protocol itself makes of a well-formed route. Most come before any policy or cryptography.
 *
 * @param ownAsAllowed how often our own AS may be in a path
 * @param firstAs the path must start with the neighbour's AS
 * @param nextHops where this holds an address of a next hop's family, the next hop must be one of them
 * @param leakChecks Only-to-Customer is set and obeyed (RFC 9234 section 5)
 * @param pCountZero the neighbour may sign with pCount 0 (RFC 8205 section 7.2)
 * @param asSets a path may hold an AS_SET or AS_CONFED_SET, which RFC 9774 forbids by default
 * @param unroutablePrefixes multicast and link-local prefixes are accepted
 */
public record Screening(
        Router router,
        int ownAsAllowed,
        boolean firstAs,
        Set<IpAddress> nextHops,
        boolean leakChecks,
        boolean pCountZero,
        KnownAddresses known,
        boolean asSets,
        boolean unroutablePrefixes) {
    /** Bounds the work that one route can ask for. Prepending adds no hop. */
    private static final int MAX_SIGNED_HOPS = 64;

    private static final Prefix IPV4_MULTICAST = Prefix.parse("224.0.0.0/4");
    private static final Prefix IPV6_MULTICAST = Prefix.parse("ff00::/8");
    private static final Prefix IPV6_LINK_LOCAL = Prefix.parse("fe80::/10");

    /** Knows no further addresses, and allows neither sets nor unroutable prefixes. */
    public Screening(
            Router router,
            int ownAsAllowed,
            boolean firstAs,
            Set<IpAddress> nextHops,
            boolean leakChecks,
            boolean pCountZero) {
        this(router, ownAsAllowed, firstAs, nextHops, leakChecks, pCountZero, KnownAddresses.NONE, false, false);
    }

    /** Returns why the route is ineligible, or null. */
    @Nullable
    Reason objection(Attributes route, Peer peer) {
        if (peer.relation() == Relation.LOCAL) {
            return null;
        }
        Reason unfit = pathObjection(route, peer);
        if (unfit != null) {
            return unfit;
        }
        // RFC 4456 section 8
        if (route.lists(Attribute.ORIGINATOR_ID, router.id())
                || route.lists(Attribute.CLUSTER_LIST, router.clusterId())) {
            return Reason.REFLECTION_LOOP;
        }
        if (firstAs && route.path().first() != peer.asn()) {
            return Reason.FIRST_AS;
        }

        Reason misdirected = nextHopObjection(route.nextHop().address(), peer);
        if (misdirected != null) {
            return misdirected;
        }
        return leakChecks && isLeak(route, peer) ? Reason.LEAK : null;
    }

    /** RFC 4271 section 6.3. An IPv4 address names the same host in its mapped form. */
    private @Nullable Reason nextHopObjection(IpAddress nextHop, Peer peer) {
        IpAddress host = nextHop.unmapped();
        if (host.isLoopback() && !peer.address().isLoopback()) {
            return Reason.NEXT_HOP_LOOPBACK;
        }
        if (host.equals(peer.address())) {
            return null;
        }
        if (host.equals(peer.localAddress())) {
            return Reason.NEXT_HOP_OURS;
        }
        if (nextHops.contains(nextHop)) {
            return null;
        }
        if (known.ours().contains(host)) {
            return Reason.NEXT_HOP_OURS;
        }
        return nextHops.stream().anyMatch(own -> own.family() == nextHop.family()) || known.isElsewhere(nextHop)
                ? Reason.NEXT_HOP_FOREIGN
                : null;
    }

    /**
     * The checks that come after policy. A filter or a verdict gives a more telling reason than these, and a rule may
     * have replaced the next hop.
     */
    @Nullable
    Reason lastObjection(Draft route) {
        if (route.source.relation() == Relation.LOCAL) {
            return null;
        }
        if (!unroutablePrefixes && isUnroutable(route.prefix)) { // RFC 4271 section 6.3
            return Reason.UNROUTABLE_PREFIX;
        }
        AsPath path = route.attributes.path();
        if (!asSets && (path.has(AsPath.SET) || path.has(AsPath.CONFED_SET))) { // RFC 9774 section 3
            return Reason.AS_SET;
        }
        // Such a route must not win the decision, or it would hide one that the other neighbours can use.
        IpAddress nextHop = route.attributes.nextHop().address();
        return !nextHops.isEmpty() && !route.nextHopChosen && (nextHop.isLinkLocal() || nextHop.isMapped())
                ? Reason.NEXT_HOP_UNUSABLE
                : null;
    }

    static boolean isUnroutable(Prefix prefix) {
        return prefix.family() == Family.IPV4
                ? IPV4_MULTICAST.covers(prefix)
                : IPV6_MULTICAST.covers(prefix) || IPV6_LINK_LOCAL.covers(prefix);
    }

    /** The part of {@link #objection} that makes a signed route not worth verifying (RFC 8205 section 5.2). */
    public @Nullable Reason pathObjection(Attributes route, Peer peer) {
        SecurePath signed = route.securePath();
        Reason unfit = signed == null ? null : securePathObjection(signed, peer);
        if (unfit != null) {
            return unfit;
        }
        AsPath path = route.path();
        boolean loops = path.occurrences(router.publicAsn(), false) > ownAsAllowed
                || path.occurrences(router.asn(), true) > ownAsAllowed;
        return loops ? Reason.AS_PATH_LOOP : null;
    }

    /** Checks 2, 5, 6 and 7 of RFC 8205 section 5.2. The decoder makes 1, 3 and 4, and 8 is the loop check. */
    private @Nullable Reason securePathObjection(SecurePath path, Peer peer) {
        if (path.hops().size() > MAX_SIGNED_HOPS) {
            return Reason.BGPSEC_TOO_LONG;
        }
        SecurePath.Hop newest = path.hops().get(0);
        boolean confederated = router.confederationId() != 0 && !peer.relation().isExternal();
        long flagged =
                path.hops().stream().filter(SecurePath.Hop::isConfederation).count();
        // Flagged hops behind unflagged ones would survive the stripping at the confederation's edge.
        boolean flagsFit = confederated
                ? path.hops().size() - path.withoutConfederation().hops().size() == flagged
                : flagged == 0;
        if (!flagsFit || (peer.relation() == Relation.CONFEDERATION && !newest.isConfederation())) {
            return Reason.BGPSEC_CONFEDERATION;
        }
        if (peer.relation() == Relation.INTERNAL) {
            return null;
        }
        if (newest.asn() != peer.asn()) {
            return Reason.BGPSEC_FIRST_AS;
        }
        return newest.pCount() == 0 && !pCountZero ? Reason.BGPSEC_PCOUNT : null;
    }

    private static boolean isLeak(Attributes route, Peer peer) {
        return route.has(Attribute.ONLY_TO_CUSTOMER)
                && switch (peer.relation()) {
                    case CUSTOMER, RS_CLIENT -> true;
                    case PEER -> route.intValue(Attribute.ONLY_TO_CUSTOMER, 0) != peer.asn();
                    default -> false;
                };
    }
}
