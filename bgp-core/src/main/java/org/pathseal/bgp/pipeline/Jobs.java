package org.pathseal.bgp.pipeline;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;

/** The RIB thread's long walks, which take turns. What waits for one runs on that thread too. */
final class Jobs {
    private record Running(Job job, CompletableFuture<Void> done) {}

    private final Queue<Running> queue = new ArrayDeque<>();

    CompletableFuture<Void> start(Job job) {
        Running running = new Running(job, new CompletableFuture<>());
        queue.add(running);
        return running.done();
    }

    CompletableFuture<Void> startAll(List<? extends Job> jobs) {
        return CompletableFuture.allOf(jobs.stream().map(this::start).toArray(CompletableFuture<?>[]::new));
    }

    /** Completes when the jobs that are running now are done. */
    CompletableFuture<Void> allPresent() {
        return CompletableFuture.allOf(queue.stream().map(Running::done).toArray(CompletableFuture<?>[]::new));
    }

    /** Does a slice of the next job. Returns false if there is none. */
    boolean step() {
        Running running = queue.poll();
        if (running != null && running.job().step()) {
            running.done().complete(null);
        } else if (running != null) {
            queue.add(running);
        }
        return running != null;
    }

    int count() {
        return queue.size();
    }
}
