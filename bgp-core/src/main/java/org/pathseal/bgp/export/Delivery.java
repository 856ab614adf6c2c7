package org.pathseal.bgp.export;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;

/**
 * Whether one session gets a route.
 *
 * @param attributes as sent, before our signature; null if it is not sent
 * @param withheld policy or an action community keeps it back, and not a better route or its being the session's own
 */
public record Delivery(
        Route route, @Nullable Attributes attributes, boolean signed, boolean withheld, List<Recorder.Note> notes) {
    /** Runs the export code for one prefix and one member. */
    static List<Delivery> of(Route[] routes, Member member, boolean explain) {
        Advertiser advertiser = new Advertiser(member.wanted);
        boolean addPath = !member.wanted.dialect().addPath().isEmpty();
        Offers offers = new Offers(member.wanted.policy().router().asn());
        offers.load(routes, advertiser);
        Route best = offers.routeFor(member, Offers.BEST);
        List<Delivery> all = new ArrayList<>();
        for (Route route : routes) {
            int lane = addPath ? route.id() : Offers.BEST;
            Route chosen = addPath ? offers.routeFor(member, lane) : best;
            Advert sent = chosen != null && chosen.id() == route.id() ? offers.pick(member, lane) : null;
            Recorder recorder = explain ? Recorder.on() : Recorder.OFF;
            Advert advert = explain ? advertiser.explain(route, member.asn, recorder) : advertiser.advertFor(route);
            boolean withheld = !route.peer().address().equals(member.address)
                    && (advert == null || !advert.outgoing().audience().includes(member.asn));
            if (explain && advert != null && sent == null) {
                recorder.note("export", whyNot(route, advert, member, chosen, offers.onlyRoute()));
            }
            Attributes attributes = sent == null ? null : sent.outgoing().attributes();
            all.add(new Delivery(
                    route,
                    attributes,
                    attributes != null && attributes.has(Attribute.BGPSEC_PATH),
                    withheld,
                    recorder.notes()));
        }
        return all;
    }

    private static String whyNot(
            Route route, Advert advert, Member member, @Nullable Route chosen, @Nullable Route only) {
        if (route.peer().address().equals(member.address) || member.address.equals(advert.thirdParty())) {
            return "it came from that neighbor, or has it as next hop";
        }
        if (!advert.outgoing().audience().includes(member.asn)) {
            boolean loops = member.wanted.policy().removePrivateAs()
                    && route.attributes().path().occurrences(member.asn, false) > 0;
            return (loops ? "its path" : "an action community") + " keeps it from " + Asn.format(member.asn);
        }
        if (chosen == null && only != null) {
            return "the path from " + only.peer().name()
                    + " is our best, and without export.runner-up no other is sent";
        }
        return chosen == null
                ? "export.mode = prioritize, and another path has a better verdict"
                : "the path from " + chosen.peer().name() + " is the best that this neighbor may have";
    }
}
