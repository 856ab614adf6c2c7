package org.pathseal.bgp.export;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Audience;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.ExportPolicy;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.Outgoing;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.wire.UpdateTemplate;

/** Runs one export filter and encodes the result. Routes that came in one UPDATE are worked out once. */
final class Advertiser {
    private static final int REMEMBERED = 64;
    /** Only one route that takes more memory than this is remembered at a time, since each group has its own copies. */
    private static final int LARGE_OCTETS = 4 << 10;

    private static final @Nullable Advert[] NO_VARIANTS = {};

    private final ExportFilter filter;
    private final boolean dependsOnPrefix;
    private final @Nullable Route[] recentRoutes = new Route[REMEMBERED];
    private final @Nullable Advert[] recentAdverts = new Advert[REMEMBERED];

    private int largeSlot;

    Advertiser(ExportFilter filter) {
        this.filter = filter;
        this.dependsOnPrefix = filter.policy().dependsOnPrefix();
    }

    ExportFilter filter() {
        return filter;
    }

    /** Returns null if the route may not be sent, or is too large to be (RFC 4271 section 9.2). */
    @Nullable
    Advert advertFor(Route route) {
        int slot = (route.attributes().hashCode() + filter.relevantPart(route.verdicts())) & (REMEMBERED - 1);
        Route recent = recentRoutes[slot];
        if (recent == null || !treatsAlike(recent, route)) {
            remember(slot, route);
        }
        Advert advert = recentAdverts[slot];
        return advert != null && advert.fits(route.prefix()) ? advert : null;
    }

    /** Only the routes of a prefix with the lowest rank take part in the decision. */
    int rankByVerdict(Route route) {
        ExportPolicy.Selection selection = filter.policy().selection();
        if (selection.mode() == ExportPolicy.Mode.TAG) {
            return 0;
        }
        // An export rule may have changed the verdict, and then the advert shows that.
        Advert advert = advertFor(route);
        Verdict verdict = selection.check().in(route.verdicts());
        if (selection.mode() == ExportPolicy.Mode.DROP) {
            return advert == null && verdict == Verdict.INVALID ? 1 : 0;
        }
        return advert == null ? verdict.ordinal() : advert.outgoing().tier();
    }

    private void remember(int slot, Route route) {
        Advert advert = prepare(route, ExportFilter.ANY_RECEIVER, Recorder.OFF);
        if (route.attributes().wire().length + (advert == null ? 0 : advert.octets()) > LARGE_OCTETS) {
            recentRoutes[largeSlot] = null;
            recentAdverts[largeSlot] = null;
            largeSlot = slot;
        }
        recentRoutes[slot] = route;
        recentAdverts[slot] = advert;
    }

    @Nullable
    Advert explain(Route route, int receiverAsn, Recorder recorder) {
        Advert advert = prepare(route, receiverAsn, recorder);
        if (advert != null && !advert.fits(route.prefix())) {
            recorder.note(
                    "export",
                    "it does not fit in a message of " + filter.dialect().maxLength() + " octets");
            return null;
        }
        return advert;
    }

    @SuppressWarnings("ReferenceEquality") // both are interned, and a miss only costs the work again
    boolean treatsAlike(Route a, Route b) {
        return !dependsOnPrefix
                && a.attributes() == b.attributes()
                && a.peer() == b.peer()
                && (a.verdicts() == b.verdicts()
                        || filter.relevantPart(a.verdicts()) == filter.relevantPart(b.verdicts()));
    }

    private @Nullable Advert prepare(Route route, int receiverAsn, Recorder recorder) {
        try {
            Outgoing outgoing = filter.apply(route, receiverAsn, recorder);
            return outgoing == null ? null : encode(route, outgoing);
        } catch (Attribute.TooLongException e) {
            recorder.note("export", Reason.TOO_LARGE.text());
        } catch (RuntimeException e) {
            Faults.report("exporting " + route.prefix(), e);
            recorder.note("export", Reason.INTERNAL_FAULT.text());
        }
        return null;
    }

    private Advert encode(Route route, Outgoing outgoing) {
        @Nullable Advert[] variants = outgoing.variants().isEmpty() ? NO_VARIANTS : new Advert[Audience.CHANGES];
        if (variants.length > 0) {
            outgoing.variants().forEach((change, variant) -> variants[change] = encode(route, variant));
        }
        return new Advert(
                outgoing,
                UpdateTemplate.announcing(route.prefix().family(), outgoing.attributes(), filter.dialect()),
                variants,
                filter.localAddress());
    }
}
