package org.pathseal.rtr;

import io.netty.channel.EventLoop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.CacheStatus;
import org.pathseal.rtr.protocol.RtrClient;
import org.pathseal.rtr.protocol.Timers;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One cache of a feed: its client, which runs on the event loop, and what that last reported to the feed's thread. */
final class CacheSource {
    private static final Logger LOG = LoggerFactory.getLogger(CacheSource.class);

    private final CacheSettings settings;
    private final Scheduler scheduler;
    private final RtrClient client;
    private final Clock clock;
    private CacheStatus status = CacheStatus.UNUSED;
    private Instant confirmed = Instant.EPOCH;
    private boolean superseded;
    /** Null until the feed first decides. */
    private @Nullable Boolean running;

    /** Each report is taken over on the feed's thread, which then runs the callback. */
    CacheSource(
            CacheSettings settings,
            EventLoop loop,
            Executor blocking,
            Executor feedThread,
            Clock clock,
            Runnable changed) {
        this.settings = settings;
        this.scheduler = Scheduler.on(loop);
        this.clock = clock;
        this.client = new RtrClient(
                settings.options(),
                settings.connector(loop, blocking),
                scheduler,
                report -> feedThread.execute(() -> {
                    take(report);
                    changed.run();
                }));
    }

    CacheSettings settings() {
        return settings;
    }

    boolean is(CacheStatus.State state) {
        return status.state() == state;
    }

    @Nullable
    RpkiData data() {
        return status.data();
    }

    /** Gives the client data to hold until its cache delivers, or until that data expires. */
    void inherit(RpkiData data, Instant lastConfirmed, Duration lifetime) {
        Duration age = Collections.max(List.of(Duration.ZERO, Duration.between(lastConfirmed, clock.instant())));
        if (age.compareTo(lifetime) < 0) {
            Timers timers = new Timers(Timers.DEFAULT.refresh(), Timers.DEFAULT.retry(), lifetime);
            superseded = false;
            take(new CacheStatus(status.state(), -1, 0, 0, data, age, timers, status.lastError()));
            scheduler.execute(() -> client.inherit(data, age, timers));
        }
    }

    /** True if another cache has been in sync since this one was, so that its data may hold what was revoked. */
    boolean isSuperseded() {
        return superseded;
    }

    void noteThatOneIsInSync() {
        superseded = !is(CacheStatus.State.SYNCED);
    }

    void setRunning(boolean wanted) {
        if (running == null || running != wanted) {
            running = wanted;
            scheduler.execute(wanted ? client::start : client::stop);
        }
    }

    FeedStatus.Cache status(boolean used) {
        return new FeedStatus.Cache(settings, status, confirmed, used);
    }

    private void take(CacheStatus report) {
        if (report.state() == CacheStatus.State.SYNCED && !is(CacheStatus.State.SYNCED)) {
            LOG.info("cache {}: in sync at version {}: {}", settings, report.version(), report.data());
        } else if (report.state() == CacheStatus.State.DOWN
                && !(is(report.state()) && report.lastError().equals(status.lastError()))) {
            LOG.warn("cache {}: {}", settings, report.lastError());
        }
        status = report;
        confirmed = clock.instant().minus(report.age());
    }
}
