package org.pathseal.bgp.policy;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;

/**
 * An export policy together with what a session negotiated, for one family. Sessions with equal filters get the same
 * bytes.
 *
 * @param longLived the neighbour understands long-lived stale routes (RFC 9494)
 * @param withoutData the slots, as bits, of the checks that have no data and so put no tag on a route
 */
public record ExportFilter(
        ExportPolicy policy, Dialect dialect, IpAddress localAddress, boolean longLived, int withoutData) {
    private static final String TOPIC = "export";
    private static final int MAX_PCOUNT = 255;
    /** A few communities can ask for sixteen forms of a route, and each is a copy of all its attributes. */
    private static final int MAX_VARIANT_OCTETS = 16 << 10;

    /** The receiver's AS that stands for all those which a route's communities do not single out. */
    public static final int ANY_RECEIVER = 0;

    /** Returns null if these neighbours may not have the route, and tells the recorder why. */
    public @Nullable Outgoing apply(Route route, int receiverAsn, Recorder recorder) {
        String objection = objection(route);
        if (objection != null) {
            recorder.note(TOPIC, objection);
            return null;
        }
        Relation to = policy.relation();
        Draft draft = new Draft(route.prefix(), route.peer(), route.attributes(), route.verdicts());
        // RFC 7947 section 2.2. A route of our own AS has no other path to show, so it goes out as any router's does.
        boolean transparent = to == Relation.RS_CLIENT
                && route.peer().relation() != Relation.LOCAL
                && route.attributes().path().length() > 0;
        if (to.isExternal() && !transparent) {
            dropWhatStaysInTheAs(draft);
        }
        if (!route.peer().relation().isExternal()) {
            for (int code : policy.safeguards().interiorAttributes()) {
                draft.attributes = draft.attributes.without(code);
            }
        }
        ExportPolicy.Selection selection = policy.selection();
        boolean removesPrivateAs = policy.removePrivateAs() && to.isExternal() && !transparent;
        if (removesPrivateAs && PublicOrigin.differs(route.attributes().path())) {
            Verdict seen = PublicOrigin.CHECK.in(draft.verdicts);
            draft.verdicts = selection.check().with(draft.verdicts, seen);
            recorder.note(
                    TOPIC,
                    "without its private origin it is " + selection.check().word(seen));
        }
        Rule.run(policy.rules(), draft, recorder, TOPIC);
        Verdict verdict = selection.check().in(draft.verdicts);
        if (draft.rejection != null) {
            return null;
        }
        if (selection.mode() == ExportPolicy.Mode.DROP && verdict == Verdict.INVALID) {
            recorder.note(
                    TOPIC,
                    "export.mode = drop, and " + selection.check().failure().text());
            return null;
        }
        String unusable = setNextHop(draft, transparent);
        if (unusable != null) {
            recorder.note(TOPIC, unusable);
            return null;
        }
        Audience wished = to == Relation.RS_CLIENT
                ? policy.actions().read(route.attributes(), draft.attributes)
                : Audience.EVERYONE;
        if (!wished.equals(Audience.EVERYONE)) {
            draft.attributes = policy.actions().strip(draft.attributes);
        }
        Audience audience = removesPrivateAs && !policy.safeguards().removePeerAs()
                ? withoutRemovedAses(wished, route.attributes().path(), receiverAsn, recorder)
                : wished;
        int tier = selection.mode() == ExportPolicy.Mode.PRIORITIZE ? verdict.ordinal() : 0;
        Map<Integer, Outgoing> variants = audience.singledOut().length == 0 ? Map.of() : new HashMap<>();
        for (int asn : audience.singledOut()) {
            variants.computeIfAbsent(audience.changeFor(asn), change -> {
                Draft variant = draft.copy();
                Signing signing = finish(route, variant, change, transparent, Recorder.OFF);
                return new Outgoing(variant.attributes, audience, tier, signing, Map.of());
            });
            if (variants.size() > 1 && variants.size() * draft.attributes.wire().length > MAX_VARIANT_OCTETS) {
                recorder.note(
                        TOPIC,
                        "the forms that its action communities ask for pass the limit of " + MAX_VARIANT_OCTETS
                                + " octets");
                return null;
            }
        }
        Signing signing = finish(route, draft, audience.changeFor(receiverAsn), transparent, recorder);
        return new Outgoing(draft.attributes, audience, tier, signing, variants);
    }

    /** A neighbour whose own AS we removed from the path could not see that the route has passed through it. */
    private static Audience withoutRemovedAses(Audience audience, AsPath path, int receiverAsn, Recorder recorder) {
        int[] removed = IntStream.of(path.withoutConfederation().asns())
                .filter(Asn::isPrivate)
                .toArray();
        if (IntStream.of(removed).anyMatch(asn -> asn == receiverAsn)) {
            recorder.note(TOPIC, "its path holds the neighbor's own AS, and remove-private-as would hide that loop");
        }
        return removed.length == 0 ? audience : audience.without(removed);
    }

    private @Nullable Signing finish(Route route, Draft draft, int change, boolean transparent, Recorder recorder) {
        obey(change, draft, recorder);
        Signing signing = setPath(draft, transparent, recorder);
        setLocalAttributes(draft);
        if (longLived && Community.LLGR_STALE.isIn(route.attributes())) { // RFC 9494 section 4.3: never removed
            draft.attributes = Community.LLGR_STALE.addTo(draft.attributes);
        }
        return signing;
    }

    /** All that this filter makes of a route's verdicts. Routes that differ only in the rest fare alike. */
    public int relevantPart(int verdicts) {
        if (!policy.tags().isEmpty() || !policy.rules().isEmpty() || policy.removePrivateAs()) {
            return verdicts;
        }
        Verdict verdict = policy.selection().check().in(verdicts);
        return switch (policy.selection().mode()) {
            case TAG -> 0;
            case DROP -> verdict == Verdict.INVALID ? 1 : 0;
            case PRIORITIZE -> verdict.ordinal();
        };
    }

    private static void obey(int change, Draft route, Recorder recorder) {
        int prepends = change & Audience.PREPENDS;
        if (prepends > 0) {
            route.prepends += prepends;
            recorder.note(TOPIC, "an action community asks for " + Plural.of(prepends, "prepend"));
        }
        if ((change & Audience.NO_EXPORT) != 0) {
            route.attributes = Community.NO_EXPORT.addTo(route.attributes);
            recorder.note(TOPIC, "an action community adds NO_EXPORT");
        }
        if ((change & Audience.NO_ADVERTISE) != 0) {
            route.attributes = Community.NO_ADVERTISE.addTo(route.attributes);
            recorder.note(TOPIC, "an action community adds NO_ADVERTISE");
        }
    }

    private @Nullable String objection(Route route) {
        Relation from = route.peer().relation();
        Relation to = policy.relation();
        Attributes attributes = route.attributes();
        if (from == Relation.INTERNAL
                && to == Relation.INTERNAL
                && !route.peer().reflectorClient()
                && !policy.reflectorClient()) {
            return "it came over iBGP, and neither side is a reflector client";
        }
        // A route server gives its members no transit, so their routes count as lateral.
        if (to.isUpOrLateral() && (from.isUpOrLateral() || from == Relation.RS_CLIENT)) {
            return "a route from a " + Text.label(from) + " does not go to a " + Text.label(to);
        }
        if (to.isUpOrLateral() && policy.leakChecks() && attributes.has(Attribute.ONLY_TO_CUSTOMER)) {
            return "it is marked Only-to-Customer";
        }
        if (!longLived && Community.LLGR_STALE.isIn(attributes)) { // RFC 9494 section 4.3
            return "it is long-lived stale, which the neighbor did not negotiate";
        }
        if (!policy.blackholes() && Community.BLACKHOLE.isIn(attributes)) {
            return "it is a blackhole request, and blackhole.send is off";
        }
        boolean betweenMembers = from == Relation.RS_CLIENT && to == from;
        if (from == Relation.LOCAL || (betweenMembers && !policy.obeyWellKnown())) {
            return null;
        }
        if (Community.NO_ADVERTISE.isIn(attributes)) {
            return "it carries NO_ADVERTISE";
        }
        if (to != Relation.INTERNAL && Community.NO_EXPORT_SUBCONFED.isIn(attributes)) {
            return "it carries NO_EXPORT_SUBCONFED";
        }
        // On a blackhole request it is meant for the members that get it (RFC 7999 section 3.2).
        boolean stays =
                Community.NO_EXPORT.isIn(attributes) && !(betweenMembers && Community.BLACKHOLE.isIn(attributes));
        return to.isExternal() && stays ? "it carries NO_EXPORT" : null;
    }

    /** RFC 4271 section 5.1.4 and RFC 4360 section 6. This comes before the rules, which may set both anew. */
    private static void dropWhatStaysInTheAs(Draft route) {
        if (route.source.relation() != Relation.LOCAL) {
            route.attributes = Community.Kind.EXTENDED.removeFrom(
                    route.attributes.without(Attribute.MULTI_EXIT_DISC), Community::isNonTransitive);
        }
    }

    /** RFC 4271 section 5.1.3. Returns why the neighbour could not use the result, or null. */
    private @Nullable String setNextHop(Draft route, boolean transparent) {
        Family family = route.prefix.family();
        NextHop nextHop = route.attributes.nextHop();
        boolean external = policy.relation().isExternal();
        boolean configured = route.nextHopChosen || route.source.relation() == Relation.LOCAL;
        boolean keep = configured
                || switch (policy.nextHopMode()) {
                    case AUTO -> transparent || (!external && isReachableInside(nextHop.address(), route.source));
                    case SELF -> false;
                    case UNCHANGED -> true;
                };
        // A loopback address names this host, which a neighbour elsewhere knows by our address. FRR resets over one.
        boolean thisHost =
                nextHop.isSelf() || (nextHop.address().unmapped().isLoopback() && !localAddress.isLoopback());
        boolean passedOn = keep && !thisHost && !configured;
        if (!keep || thisHost) {
            IpAddress ours = policy.nextHops().getOrDefault(family, localAddress);
            nextHop = NextHop.of(family == Family.IPV6 && ours.family() == Family.IPV4 ? ours.mappedToV6() : ours);
        } else if (nextHop.linkLocal() != null
                && !(external && policy.safeguards().sharesLinkWith(nextHop.address(), route.source))) {
            nextHop = NextHop.of(nextHop.address()); // a link-local address means nothing on another link
        }
        route.attributes = route.attributes.withNextHop(nextHop);
        IpAddress address = nextHop.address();
        if (address.family() != family && !dialect.extendedNextHop()) {
            return "its IPv6 next hop needs the extended next hop capability, or next-hop.ipv4";
        }
        // RFC 2545 section 3 asks for a global address. A mapped one leads nowhere without the tunnels inside its own
        // AS.
        boolean unusable = address.isLinkLocal() || (address.isMapped() && external && passedOn);
        return unusable && !policy.safeguards().unusableNextHops()
                ? "its next hop " + address + " is not a global IPv6 address"
                : null;
    }

    /** Routers of our AS can reach neither a link-local address of another link nor a mapped one of another AS. */
    private boolean isReachableInside(IpAddress nextHop, Peer source) {
        boolean foreignMapped = nextHop.isMapped() && source.relation().isExternal();
        return !nextHop.isLinkLocal() && (!foreignMapped || policy.safeguards().unusableNextHops());
    }

    /** RFC 4271 section 5.1.2 and RFC 5065 section 4.1. */
    private @Nullable Signing setPath(Draft route, boolean transparent, Recorder recorder) {
        Relation to = policy.relation();
        AsPath path = to.isExternal() ? route.attributes.path().withoutConfederation() : route.attributes.path();
        boolean signs = !dialect.bgpsec().isEmpty();
        if (policy.removePrivateAs()
                && to.isExternal()
                && !transparent
                && IntStream.of(path.asns()).anyMatch(Asn::isPrivate)) {
            path = path.without(Asn::isPrivate);
            signs = false;
            recorder.note(TOPIC, "private AS numbers are removed, which no signature survives");
        }
        int pCount = transparent ? 0 : Math.min(1 + route.prepends, MAX_PCOUNT);
        Signing signing = signs ? Signing.plan(policy, route, pCount) : null;
        if (signing != null) {
            route.attributes =
                    route.attributes.with(Attribute.BGPSEC_PATH, signing.base().toBytes());
        } else if (!signs || to != Relation.INTERNAL) {
            route.attributes = route.attributes.without(Attribute.BGPSEC_PATH);
        }
        if (to == Relation.CONFEDERATION) {
            path = path.prepend(AsPath.CONFED_SEQUENCE, policy.router().asn(), pCount);
        } else if (to.isExternal() && !transparent) {
            path = path.prepend(AsPath.SEQUENCE, policy.router().publicAsn(), pCount);
        } else if (route.prepends > 0 && route.attributes.has(Attribute.BGPSEC_PATH)) {
            recorder.note(TOPIC, "it is signed, so it cannot be prepended for its sender; it stays as it is");
        } else if (route.prepends > 0 && path.startsWith(AsPath.SEQUENCE)) {
            path = path.prepend(AsPath.SEQUENCE, path.first(), route.prepends);
        }
        if (!path.equals(route.attributes.path())) {
            route.attributes = route.attributes.withPath(path);
        }
        return signing;
    }

    private void setLocalAttributes(Draft route) {
        Relation to = policy.relation();
        Router router = policy.router();
        Attributes out = route.attributes;
        out = to.isExternal()
                ? out.without(Attribute.LOCAL_PREF)
                : out.with(Attribute.LOCAL_PREF, policy.draining() ? 0 : out.localPref());
        if (to == Relation.INTERNAL && route.source.relation() == Relation.INTERNAL) { // RFC 4456 section 8
            out = out.with(Attribute.ORIGINATOR_ID, out.intValue(Attribute.ORIGINATOR_ID, route.source.routerId()))
                    .with(
                            Attribute.CLUSTER_LIST,
                            new ByteSink()
                                    .i32(router.clusterId())
                                    .bytes(out.value(Attribute.CLUSTER_LIST))
                                    .toBytes());
        } else {
            out = out.without(Attribute.ORIGINATOR_ID).without(Attribute.CLUSTER_LIST);
        }
        boolean goesDown = to == Relation.CUSTOMER || to == Relation.PEER || to == Relation.RS_CLIENT;
        if (goesDown && policy.leakChecks() && !out.has(Attribute.ONLY_TO_CUSTOMER)) { // RFC 9234 section 5
            out = out.with(Attribute.ONLY_TO_CUSTOMER, router.publicAsn());
        }
        if (policy.draining()) {
            out = Community.GRACEFUL_SHUTDOWN.addTo(out);
        }
        for (StateTag tag : policy.tags()) {
            if (Precedence.hasStoodIn(route.verdicts)
                    && tag.check().equals(policy.selection().check())) {
                continue;
            }
            if ((withoutData >> tag.check().slot() & 1) == 0
                    || (tag.standard() && tag.check().in(route.verdicts) != Verdict.UNKNOWN)) {
                out = tag.of(route.verdicts).addTo(out);
            }
        }
        for (int code : policy.stripped()) {
            out = out.without(code);
        }
        route.attributes = out;
    }
}
