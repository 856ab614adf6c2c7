package org.pathseal.rpki.validation;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.rpki.fetch.Fetcher;
import org.pathseal.rpki.fetch.Repositories;
import org.pathseal.rpki.fetch.Store;
import org.pathseal.rtr.files.Provenance;

/** One run over all trust anchors, on threads of its own that end with it. */
public final class Validation {
    private static final Duration KEPT_AFTER_FAILURE = Duration.ofDays(7);
    private static final int CLOSING_SECONDS = 5;

    private Validation() {}

    /**
     * Fetches and validates once.
     *
     * @param provenance is told of each record, from any thread
     * @throws BadInputException if the store cannot be used
     */
    public static List<AnchorResult> run(
            ValidationSettings settings, Instant now, BiConsumer<Object, Provenance> provenance)
            throws InterruptedException {
        if (settings.repository().isPresent() && settings.store().isEmpty()) {
            return run(settings, Repositories.in(settings.repository().get()), null, now, provenance);
        }
        try (Store store = Store.open(settings.store())) {
            return run(settings, store, now, provenance);
        }
    }

    static List<AnchorResult> run(
            ValidationSettings settings, Store store, Instant now, BiConsumer<Object, Provenance> provenance)
            throws InterruptedException {
        List<AnchorResult> results;
        if (settings.repository().isPresent()) {
            results = run(settings, Repositories.in(settings.repository().get()), store, now, provenance);
        } else {
            try (Fetcher fetcher = new Fetcher(settings.fetch(), store)) {
                results = run(settings, fetcher, store, now, provenance);
            }
        }
        // A trust anchor that failed has not asked for its entries, and will want them again.
        store.prune(results.stream().allMatch(AnchorResult::isValid) ? Instant.MAX : now.minus(KEPT_AFTER_FAILURE));
        return results;
    }

    static List<AnchorResult> run(
            ValidationSettings settings,
            Repositories repositories,
            @Nullable Store store,
            Instant now,
            BiConsumer<Object, Provenance> provenance)
            throws InterruptedException {
        ExecutorService anchors = Executors.newCachedThreadPool(new DefaultThreadFactory("rpki-anchor", true));
        ForkJoinPool cores = new ForkJoinPool();
        Run run = new Run(now, settings.reconsidered(), repositories, store, cores, provenance);
        try {
            List<AnchorResult> results = new ArrayList<>();
            for (Future<AnchorResult> result : anchors.invokeAll(settings.anchors().entrySet().stream()
                    .map(anchor -> new AnchorValidation(anchor.getKey(), anchor.getValue(), run))
                    .toList())) {
                results.add(result.get());
            }
            return results;
        } catch (ExecutionException e) {
            throw new IllegalStateException(e);
        } finally {
            anchors.shutdownNow();
            cores.shutdownNow();
            anchors.awaitTermination(CLOSING_SECONDS, TimeUnit.SECONDS);
        }
    }
}
