package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;

/** Spreads signature checks over all cores. The calling stage works too, and waits for the rest. */
final class Verifiers {
    /** Fewer routes than this are not worth waking another thread for. */
    private static final int MIN_SHARE = 4;

    private final Executor pool;
    private final int threads;

    Verifiers(Executor pool, int threads) {
        this.pool = pool;
        this.threads = threads;
    }

    List<Verdict> judge(Validator validator, List<Announcement> routes) {
        int share = Math.max(MIN_SHARE, (routes.size() + threads - 1) / threads);
        List<CompletableFuture<List<Verdict>>> others = new ArrayList<>();
        for (int from = share; from < routes.size(); from += share) {
            List<Announcement> part = routes.subList(from, Math.min(routes.size(), from + share));
            others.add(CompletableFuture.supplyAsync(() -> judgeHere(validator, part), pool));
        }
        List<Verdict> verdicts =
                new ArrayList<>(judgeHere(validator, routes.subList(0, Math.min(share, routes.size()))));
        others.forEach(part -> verdicts.addAll(part.join()));
        return verdicts;
    }

    private static List<Verdict> judgeHere(Validator validator, List<Announcement> routes) {
        try {
            return validator.judgeAll(routes);
        } catch (RuntimeException e) {
            Faults.report("checking a batch for " + validator.check().name(), e);
            return routes.stream()
                    .map(route -> Validators.judge(validator, route, Recorder.OFF))
                    .toList();
        }
    }
}
