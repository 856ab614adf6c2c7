package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;

/** Spreads signature checks over all cores. The calling stage works too, and waits for the rest. */
final class Verifiers {
    /** Fewer routes than this are not worth waking another thread for. */
    private static final int MIN_SHARE = 4;

    /** Enough to fill a verifier's batch, and few enough that no thread waits long for the last. */
    private static final int MAX_SHARE = 128;

    private final Executor pool;
    private final int threads;

    Verifiers(Executor pool, int threads) {
        this.pool = pool;
        this.threads = threads;
    }

    List<Verdict> judge(Validator validator, List<Announcement> routes) {
        int share = Math.max(MIN_SHARE, Math.min(MAX_SHARE, (routes.size() + threads - 1) / threads));
        Verdict[] verdicts = new Verdict[routes.size()];
        AtomicInteger next = new AtomicInteger();
        Runnable work = () -> {
            for (int from = next.getAndAdd(share); from < verdicts.length; from = next.getAndAdd(share)) {
                List<Verdict> part =
                        judgeHere(validator, routes.subList(from, Math.min(verdicts.length, from + share)));
                System.arraycopy(part.toArray(Verdict[]::new), 0, verdicts, from, part.size());
            }
        };
        List<CompletableFuture<Void>> others = new ArrayList<>();
        for (int thread = 1; thread < threads && thread * share < verdicts.length; thread++) {
            others.add(CompletableFuture.runAsync(work, pool));
        }
        work.run();
        others.forEach(CompletableFuture::join);
        return List.of(verdicts);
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
