package org.pathseal.bgp.policy;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Prefix;

/**
 * The filters that an exchange puts before a neighbour's own rules.
 *
 * @param blackholing null if BLACKHOLE is a community like any other
 * @param origin the check whose verdict says that a ROA allows the route
 */
public record Admission(
        Hygiene hygiene, IrrFilter irr, @Nullable Blackholing blackholing, Check origin) {
    private static final String TOPIC = ImportPolicy.TOPIC;

    /** All that these filters know about a prefix. Routes that differ only in prefixes of equal standing fare alike. */
    record Standing(@Nullable Reason objection, IrrFilter.Listing listing) {}

    public Admission withIrr(IrrFilter other) {
        return new Admission(hygiene, other, blackholing, origin);
    }

    boolean dependsOnPrefix() {
        return hygiene.dependsOnPrefix() || !irr.prefixes().isEmpty();
    }

    Standing standing(Prefix prefix) {
        return new Standing(hygiene.prefixObjection(prefix), irr.listing(prefix));
    }

    void applyTo(Draft route, Recorder recorder) {
        Blackholing honoured = blackholing != null && Community.BLACKHOLE.isIn(route.attributes) ? blackholing : null;
        Reason unfit = hygiene.prefixObjection(route.prefix);
        if (unfit != null && (honoured == null || !unfit.equals(Reason.PREFIX_TOO_LONG))) {
            route.reject(unfit);
            return;
        }
        route.reject(hygiene.pathObjection(route.attributes.path(), route.source.asn(), recorder));
        if (route.rejection != null) {
            return;
        }
        if (honoured != null
                && origin.in(route.verdicts) == Verdict.INVALID
                && Blackholing.COVERING_ROA.in(route.verdicts) == Verdict.VALID) {
            route.verdicts = origin.with(route.verdicts, Verdict.VALID);
            recorder.note(origin.name(), "it is a blackhole request, so the maximum length does not count");
        }
        route.reject(registryObjection(route, honoured != null, recorder));
        if (honoured != null && route.rejection == null) {
            honoured.applyTo(route);
            recorder.note(TOPIC, "it is honored as a blackhole request");
        }
    }

    private @Nullable Reason registryObjection(Draft route, boolean blackhole, Recorder recorder) {
        int originAsn = route.attributes.path().origin(route.source.publicAsn());
        if (!irr.allowsOrigin(originAsn)) {
            recorder.note(
                    TOPIC,
                    originAsn == 0
                            ? "its path ends in an AS_SET"
                            : Asn.format(originAsn) + " is in none of the neighbor's IRR origins");
            return Reason.IRR_ORIGIN;
        }
        boolean hasRoa = origin.in(route.verdicts) == Verdict.VALID;
        IrrFilter.Listing listing = irr.listing(route.prefix);
        if (listing == IrrFilter.Listing.NOT_CHECKED) {
            // RFC 7999 section 3.3. A host route beats its owner's announcement, so silence is not enough.
            return blackhole && !(hasRoa && irr.vouchesFor(originAsn, route.source.asn()))
                    ? Reason.BLACKHOLE_UNAUTHORIZED
                    : null;
        }
        if (listing == IrrFilter.Listing.LISTED || (blackhole && listing == IrrFilter.Listing.INSIDE)) {
            recorder.note(TOPIC, "the neighbor's IRR prefixes allow it");
            return null;
        }
        if (hasRoa && irr.roasCount() && irr.vouchesFor(originAsn, route.source.asn())) {
            recorder.note(TOPIC, "it is not in the neighbor's IRR prefixes, but its ROA counts as a route object");
            return null;
        }
        if (listing == IrrFilter.Listing.INSIDE) {
            recorder.note(TOPIC, "the neighbor's IRR prefixes hold only a shorter prefix");
        }
        return Reason.IRR_PREFIX;
    }
}
