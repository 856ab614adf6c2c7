package org.pathseal.rtr;

import static java.util.Objects.requireNonNull;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.SavedSet;
import org.pathseal.rtr.protocol.CacheStatus;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the caches' data on disk, from a thread of its own, so that a slow disk delays no change. */
final class Archive implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Archive.class);
    /** The global set changes all the time, and takes 40 MB. */
    private static final Duration LEAST_INTERVAL = Duration.ofMinutes(1);

    private static final int CLOSING_SECONDS = 10;

    /** What the file should hold: the data of these caches, or nothing if there are none. */
    private record Wish(Path file, List<FeedStatus.Cache> caches) {}

    private final ScheduledThreadPoolExecutor thread = new ScheduledThreadPoolExecutor(
            1, new DefaultThreadFactory("rpki-archive", true), new ThreadPoolExecutor.DiscardPolicy());
    private final AtomicReference<@Nullable Wish> pending = new AtomicReference<>();
    private @Nullable Wish last;
    private volatile long nextWriteNanos = System.nanoTime();

    Archive() {
        thread.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    /** A file that cannot be used costs only a warning, since the caches will deliver anew. */
    static Optional<SavedSet> read(Path file) {
        try {
            return Files.exists(file) ? Optional.of(SavedSet.read(file)) : Optional.empty();
        } catch (BadInputException e) {
            LOG.warn("{}; starting without saved RPKI data", e.getMessage());
            return Optional.empty();
        }
    }

    /** One thread at a time calls this, with the caches whose data is in use. */
    void keep(Path file, List<FeedStatus.Cache> used) {
        boolean nothingNew = used.stream().noneMatch(cache -> cache.status().state() == CacheStatus.State.SYNCED);
        if (nothingNew && (!used.isEmpty() || last == null || last.caches().isEmpty())) {
            last = used.isEmpty() ? last : new Wish(file, used);
            return;
        }
        last = new Wish(file, used);
        if (pending.getAndSet(last) == null) {
            thread.schedule(this::write, nextWriteNanos - System.nanoTime(), TimeUnit.NANOSECONDS);
        }
    }

    private void write() {
        nextWriteNanos = System.nanoTime() + LEAST_INTERVAL.toNanos();
        Wish wish = pending.getAndSet(null);
        if (wish == null) {
            return;
        }
        try {
            Optional<FeedStatus.Cache> firstToExpire = wish.caches().stream()
                    .min(Comparator.comparing(cache ->
                            cache.confirmed().plus(cache.status().timers().expire())));
            if (firstToExpire.isEmpty()) {
                Files.deleteIfExists(wish.file());
                return;
            }
            RpkiData data = wish.caches().stream()
                    .map(cache -> requireNonNull(cache.status().data()))
                    .reduce(RpkiData.EMPTY, RpkiData::union);
            new SavedSet(
                            data,
                            firstToExpire.get().confirmed(),
                            firstToExpire.get().status().timers().expire())
                    .write(wish.file());
        } catch (IOException e) {
            LOG.warn(
                    "cannot save the RPKI data: {}",
                    BadInputException.of(wish.file(), e).getMessage());
        }
    }

    @Override
    public void close() {
        CompletableFuture.runAsync(this::write, thread)
                .completeOnTimeout(null, CLOSING_SECONDS, TimeUnit.SECONDS)
                .join();
        thread.shutdownNow();
    }
}
