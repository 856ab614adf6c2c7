package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.Comparator;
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
import org.pathseal.input.HeapShare;

/**
 * Why each path of a prefix is where it is.
 *
 * @param refusals neighbours whose last UPDATE for the prefix was treated as a withdrawal, with the cause
 * @param leftOut how many paths are not listed for want of memory, which are the largest
 */
public record Explanation(List<Path> paths, Map<String, String> refusals, int leftOut) {
    /** An explanation is written out whole. The other figures estimate what its parts take then. */
    private static final long MAX_HEAP = HeapShare.part(8);

    private static final int HEAP_FOR_A_PATH = 4096;
    private static final int HEAP_FOR_AN_OCTET = 30;
    private static final int HEAP_FOR_A_NOTE = 1200;

    public Explanation(List<Path> paths, Map<String, String> refusals) {
        this(paths, refusals, 0);
    }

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
        // After the best path the smallest go first, so that one neighbour's large paths cannot hide the others'.
        List<Map.Entry<Integer, PathView>> wanted = views.entrySet().stream()
                .sorted(Map.Entry.comparingByValue(PathView.BEST_FIRST))
                .limit(maxPaths)
                .sorted(Map.Entry.comparingByValue(
                        Comparator.comparingInt(view -> view.best() ? 0 : Inspector.octetsOf(view))))
                .toList();
        List<Path> paths = new ArrayList<>();
        for (long heap = 0; paths.size() < wanted.size() && heap < MAX_HEAP; ) {
            int path = wanted.get(paths.size()).getKey();
            PathView view = wanted.get(paths.size()).getValue();
            List<Recorder.Note> notes = importNotes(engine, rib, path);
            paths.add(new Path(view, notes, losses.get(path), deliveries.get(path)));
            heap += HEAP_FOR_A_PATH
                    + (long) HEAP_FOR_AN_OCTET * Inspector.octetsOf(view)
                    + (long) HEAP_FOR_A_NOTE * notes.size();
        }
        paths.sort(Comparator.comparing(Path::view, PathView.BEST_FIRST));
        return new Explanation(List.copyOf(paths), refusals, wanted.size() - paths.size());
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
