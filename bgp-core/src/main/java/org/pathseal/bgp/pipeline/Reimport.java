package org.pathseal.bgp.pipeline;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import java.util.function.Supplier;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Peer;

/** Runs a neighbour's stored routes through another import policy, for real or only to see what would happen. */
final class Reimport {
    private final Importer importer;
    private final Validators validators;
    private final Impact impact;

    Reimport(Importer importer, Validators validators, Impact impact) {
        this.importer = importer;
        this.validators = validators;
        this.impact = impact;
    }

    Job apply(Rib rib, Inbound from) {
        return walk(rib, from, from::policy, (path, verdicts) -> {
            Announcement route = rib.announcement(path);
            Reason before = rib.rejection(path);
            importer.reimport(rib, path, from.sender(rib.family()), verdicts);
            if (rib.isFrom(path, from.source(rib.family()))) {
                impact.record(route, before, rib.rejection(path));
            }
        });
    }

    Job preview(Rib rib, Inbound from, Peer peer, ImportPolicy policy, List<Validator.Change> changes) {
        return walk(rib, from, () -> policy, (path, stored) -> {
            Announcement route = new Announcement(rib.prefix(rib.prefixIdOf(path)), rib.received(path), peer);
            int verdicts = stored;
            for (Validator.Change change : changes) {
                if (change.scope().touches(route.prefix()) && change.scope().touches(route.attributes())) {
                    Verdict verdict = importer.judge(change.validator(), rib, IntList.of(path), unused -> policy)
                            .get(0);
                    verdicts = change.validator().check().with(verdicts, verdict);
                }
            }
            impact.record(
                    route,
                    rib.rejection(path),
                    Importer.evaluate(rib, path, peer, policy, verdicts, Recorder.OFF)
                            .rejection());
        });
    }

    private interface Visit {
        void path(int path, int verdicts);
    }

    private Job walk(Rib rib, Inbound from, Supplier<ImportPolicy> policy, Visit visit) {
        return new SourceWalk(rib, from.source(rib.family()), Job.SIGNED_SLICE, paths -> {
            int[] verdicts = paths.intStream().map(rib::verdicts).toArray();
            for (Validator validator : validators.all()) {
                if (validator.isCryptographic()) {
                    verifyIfScreeningChanged(validator, rib, paths, policy.get(), verdicts);
                }
            }
            for (int i = 0; i < verdicts.length; i++) {
                visit.path(paths.getInt(i), verdicts[i]);
            }
        });
    }

    /** A signed route that screening turns away is never verified, so its verdict follows the policy too. */
    private void verifyIfScreeningChanged(
            Validator validator, Rib rib, IntList paths, ImportPolicy policy, int[] verdicts) {
        IntArrayList doubtful = new IntArrayList();
        IntArrayList places = new IntArrayList();
        for (int i = 0; i < verdicts.length; i++) {
            int path = paths.getInt(i);
            if (rib.received(path).has(Attribute.BGPSEC_PATH)
                    && (validator.check().in(verdicts[i]) == Verdict.INVALID
                            || policy.screening()
                                            .pathObjection(
                                                    rib.received(path),
                                                    rib.sender(path).peer())
                                    != null)) {
                doubtful.add(path);
                places.add(i);
            }
        }
        List<Verdict> fresh = importer.judge(validator, rib, doubtful, path -> policy);
        for (int i = 0; i < fresh.size(); i++) {
            verdicts[places.getInt(i)] = validator.check().with(verdicts[places.getInt(i)], fresh.get(i));
        }
    }
}
