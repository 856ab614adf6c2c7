package org.pathseal.daemon.control;

import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Delivery;
import org.pathseal.bgp.pipeline.Explanation;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.rib.Step;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Paths and their explanations as JSON. */
final class RouteReport {

    private final List<StateTag> stateTags;
    private final List<Check> checks;
    private final int serverAsn;

    /** The tags are those that a route carries inside the speaker, where they are kept as verdicts. */
    RouteReport(List<StateTag> stateTags, Settings settings) {
        this.serverAsn = settings.router().publicAsn();
        this.checks = settings.checks();
        this.stateTags = stateTags;
    }

    Json path(PathView path) {
        Attributes attributes = path.attributes();
        Json json = Json.object()
                .put("prefix", path.prefix())
                .put("neighbor", path.peer().name())
                .put(
                        "as_path",
                        IntStream.of(attributes.path().asns())
                                .mapToObj(Integer::toUnsignedLong)
                                .toList())
                .put("best", path.best());
        checks.forEach(check -> json.put(check.name(), word(check, path)));
        Reason rejection = path.rejection();
        json.put("rejected", rejection == null ? null : rejection.code())
                .put("rejected_text", rejection == null ? null : rejection.text())
                .put("rejected_community", rejection == null ? null : RejectionCommunities.of(rejection, serverAsn))
                .putUnsigned("path_id", path.pathId())
                .put("stale", path.stale())
                .put("since", path.since());
        for (StateTag tag : stateTags) {
            json.put(tag.name().replace('-', '_') + "_community", tag.of(path.verdicts()));
        }
        return withAttributes(json, attributes);
    }

    static String word(Check check, PathView path) {
        return path.unverified() && check.equals(SignatureValidator.CHECK)
                ? SignatureValidator.UNVERIFIED
                : SignatureValidator.word(check, path.verdicts(), path.received());
    }

    private static Json withAttributes(Json json, Attributes attributes) {
        Function<Attribute, @Nullable Long> number = attribute ->
                attributes.has(attribute) ? Integer.toUnsignedLong(attributes.intValue(attribute, 0)) : null;
        return json.put("as_path_text", attributes.path())
                .put("next_hop", attributes.nextHop())
                .put("link_local_next_hop", attributes.nextHop().linkLocal())
                .put("origin", Text.label(attributes.origin()))
                .putUnsigned("local_pref", attributes.localPref())
                .put("med", number.apply(Attribute.MULTI_EXIT_DISC))
                .put("otc", number.apply(Attribute.ONLY_TO_CUSTOMER))
                .put("communities", Community.Kind.STANDARD.in(attributes))
                .put("extended_communities", Community.Kind.EXTENDED.in(attributes))
                .put("large_communities", Community.Kind.LARGE.in(attributes))
                .put("attribute_types", IntStream.of(attributes.codes()).boxed().toList());
    }

    Json explanation(Prefix prefix, Explanation explanation, @Nullable NeighborStatus to) {
        Json json = Json.object()
                .put("prefix", prefix)
                .put("to", to == null ? null : to.name())
                .put(
                        "paths",
                        explanation.paths().stream()
                                .map(path -> story(path, to))
                                .toList())
                .put(
                        "treated_as_withdrawn",
                        explanation.refusals().entrySet().stream()
                                .map(refusal -> Json.object()
                                        .put("neighbor", refusal.getKey())
                                        .put("cause", refusal.getValue()))
                                .toList());
        return explanation.leftOut() == 0 ? json : json.put("paths_left_out", explanation.leftOut());
    }

    private Json story(Explanation.Path path, @Nullable NeighborStatus to) {
        Step lostAt = path.lostAt();
        return path(path.view())
                .put("notes", notes(path.notes()))
                .put("lost_at", lostAt == null ? null : Text.label(lostAt))
                .put("lost_text", lostAt == null ? null : lostAt.loss())
                .put("export", to == null ? null : export(path, to));
    }

    private static Json export(Explanation.Path path, NeighborStatus to) {
        Delivery delivery = path.delivery();
        if (delivery == null) {
            Session session = to.session();
            String why = path.view().rejection() != null
                    ? "it is rejected"
                    : session == null
                            ? "the session is not established"
                            : session.negotiated()
                                            .families()
                                            .contains(path.view().prefix().family())
                                    ? "exports are on hold; see show status"
                                    : "the session does not carry "
                                            + path.view().prefix().family();
            return Json.object().put("sent", false).put("notes", notes(List.of(new Recorder.Note("export", why))));
        }
        Attributes sent = delivery.attributes();
        Json json = Json.object().put("sent", sent != null).put("notes", notes(delivery.notes()));
        return sent == null ? json : withAttributes(json.put("signed", delivery.signed()), sent);
    }

    private static List<Json> notes(List<Recorder.Note> notes) {
        return notes.stream().map(RouteReport::note).toList();
    }

    private static Json note(Recorder.Note note) {
        Json json = Json.object().put("topic", note.topic()).put("text", note.text());
        Recorder.Hop hop = note.hop();
        return hop == null
                ? json
                : json.put(
                        "hop",
                        Json.object()
                                .putUnsigned("from", hop.from())
                                .putUnsigned("to", hop.to())
                                .put("verdict", Text.label(hop.verdict())));
    }
}
