package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Delivery;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.rib.Decision;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.rib.Step;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Prefix;

/**
 * Why each path of a prefix is where it is.
 *
 * @param refusals neighbours whose last UPDATE for the prefix was treated as a withdrawal, with the cause
 */
public record Explanation(List<Path> paths, Map<String, String> refusals) {
    /**
     * One path's story.
     *
     * @param lostAt null for the best path and for rejected ones
     * @param delivery present for an accepted path if a receiver was named and carries the family
     */
    public record Path(
            PathView view,
            List<Recorder.Note> notes,
            @Nullable Step lostAt,
            @Nullable Delivery delivery) {}

    /** Runs the validators, the policies and the decision again, with recorders attached. */
    static Explanation of(Engine engine, Prefix prefix, @Nullable Session receiver, int maxPaths) {
        Table table = engine.table(prefix.family());
        Rib rib = table.rib();
        Map<String, String> refusals = new TreeMap<>();
        for (Inbound from : engine.importer().inbounds().values()) {
            Optional.ofNullable(from.refusal(prefix))
                    .ifPresent(cause -> refusals.put(from.peer().name(), cause));
        }
        int prefixId = rib.idOf(prefix);
        if (prefixId == Rib.NONE) {
            return new Explanation(List.of(), refusals);
        }
        Route[] routes = rib.routes(prefixId);
        Map<Integer, Step> losses = new HashMap<>();
        if (routes.length > 0) {
            new Decision(engine.policies().router().asn(), (loser, step) -> losses.put(loser.id(), step))
                    .best(new ArrayList<>(List.of(routes)));
        }
        Map<Integer, Delivery> deliveries = new HashMap<>();
        if (receiver != null) {
            table.exporter()
                    .deliveries(receiver, routes, true)
                    .forEach(delivery -> deliveries.put(delivery.route().id(), delivery));
        }
        Map<Integer, PathView> views = new HashMap<>();
        for (int path = rib.firstPath(prefixId); path != Rib.NONE; path = rib.nextPath(path)) {
            views.put(
                    path,
                    PathView.of(rib, path, rib.attributes(path), rib.isAccepted(path) && !losses.containsKey(path)));
        }
        List<Path> paths = views.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(PathView.BEST_FIRST))
                .limit(maxPaths)
                .map(view -> new Path(
                        view.getValue(),
                        importNotes(engine, rib, view.getKey()),
                        losses.get(view.getKey()),
                        deliveries.get(view.getKey())))
                .toList();
        return new Explanation(paths, refusals);
    }

    private static List<Recorder.Note> importNotes(Engine engine, Rib rib, int path) {
        Recorder recorder = Recorder.on();
        Announcement route = rib.announcement(path);
        ImportPolicy policy = engine.importer().inboundOf(rib, path).policy();
        boolean unfit = route.attributes().has(Attribute.BGPSEC_PATH)
                && policy.screening().pathObjection(route.attributes(), route.peer()) != null;
        for (Validator validator : engine.validators().all()) {
            if (unfit && validator.isCryptographic()) {
                recorder.note(validator.check().name(), "its path fails a check that comes before the signatures");
            } else {
                Validators.judge(validator, route, recorder);
            }
        }
        Importer.evaluate(rib, path, route.peer(), policy, rib.verdicts(path), recorder);
        return recorder.notes();
    }
}
