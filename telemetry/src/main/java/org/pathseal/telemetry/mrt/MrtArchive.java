package org.pathseal.telemetry.mrt;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a directory of table dumps and update logs, on threads of its own. */
public final class MrtArchive implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(MrtArchive.class);
    private static final Duration EXPIRY_INTERVAL = Duration.ofMinutes(1);

    /** A table dump that is whole. */
    public record Dump(Path file, long routes) {}

    private final MrtSettings settings;
    private final int routerId;
    private final Pipeline pipeline;
    private final Clock clock;
    private final UpdateLog updates;
    private final ScheduledExecutorService threads =
            Executors.newScheduledThreadPool(2, new DefaultThreadFactory("mrt", true));
    private volatile String tableError = "";
    private volatile boolean closed;

    private Instant lastTick;
    private Instant lastExpiry = Instant.EPOCH;

    /** The counter takes the records that could not be written. */
    public MrtArchive(MrtSettings settings, int routerId, Pipeline pipeline, Clock clock, LongAdder lost) {
        this.settings = settings;
        this.routerId = routerId;
        this.pipeline = pipeline;
        this.clock = clock;
        this.lastTick = clock.instant();
        this.updates = new UpdateLog(settings, clock, lost);
        if (settings.updates()) {
            pipeline.watch(updates).join();
            threads.execute(guarded(() -> updates.run(() -> closed)));
        }
        threads.scheduleWithFixedDelay(guarded(this::tick), 0, 1, TimeUnit.SECONDS);
    }

    public MrtSettings settings() {
        return settings;
    }

    /** Why the last write failed, or empty. */
    public String error() {
        return tableError.isEmpty() ? updates.error() : tableError;
    }

    /**
     * Writes the table now, on the calling thread.
     *
     * @throws BadInputException if the file cannot be written
     */
    public synchronized Dump dumpTable() {
        Instant now = clock.instant();
        Path file = MrtFiles.fresh(settings.directory(), "rib", now, ".mrt.gz");

        try {
            long routes = new TableDump(settings.acceptedOnly(), now.getEpochSecond())
                    .write(file, new Inspector(pipeline).yielding(), routerId);
            tableError = "";
            return new Dump(file, routes);
        } catch (IOException e) {
            tableError = Text.cause(e);
            throw BadInputException.of(file, e);
        }
    }

    /** Old files go first, so that a full disk can recover. */
    private void tick() {
        Instant now = clock.instant();
        Duration interval = settings.tableInterval();
        boolean due = !interval.isZero() && MrtFiles.period(now, interval) != MrtFiles.period(lastTick, interval);
        lastTick = now;
        try {
            if (!settings.keep().isZero()
                    && Duration.between(lastExpiry, now).abs().compareTo(EXPIRY_INTERVAL) >= 0) {
                lastExpiry = now;
                MrtFiles.removeOlderThan(now.minus(settings.keep()), settings.directory(), updates.file());
            }
        } catch (IOException e) {
            LOG.warn("cannot remove old MRT files from {}: {}", settings.directory(), Text.cause(e));
        }
        try {
            if (due) {
                dumpTable();
            }
        } catch (BadInputException e) {
            if (!closed) {
                LOG.warn("cannot dump the table: {}", e.getMessage());
            }
        }
    }

    private Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                if (!closed) {
                    Faults.report("writing MRT files", e);
                }
            }
        };
    }

    /** Gives the update log a moment to write what it holds, and abandons a table dump. */
    @Override
    public void close() {
        pipeline.unwatch(updates);
        closed = true;
        threads.shutdown();
        try {
            threads.awaitTermination(2, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        threads.shutdownNow();
    }
}
