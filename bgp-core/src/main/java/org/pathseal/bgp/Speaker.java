package org.pathseal.bgp;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.pathseal.bgp.pipeline.Impact;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.session.Sessions;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Router;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sessions and the pipeline behind them. One thread at a time may configure it. */
public final class Speaker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Speaker.class);
    private static final String RESTART_HOLD = "waiting for End-of-RIB after a restart";
    private static final int MAX_LOOPS = 8;

    private final Pipeline pipeline;
    private final Sessions sessions;
    private final AtomicBoolean restarting = new AtomicBoolean();

    /** It has no neighbours and listens nowhere until it is configured. */
    public Speaker(Router router, List<Validator> validators, Clock clock, Consumer<Throwable> onDeath) {
        pipeline = new Pipeline(router, validators, clock, onDeath);
        int loops = Math.min(MAX_LOOPS, Math.max(1, Runtime.getRuntime().availableProcessors() / 2));
        sessions = new Sessions(loops, pipeline, restarting::get);
    }

    /**
     * Tells the neighbours that we have restarted, and sends them nothing until these have all sent End-of-RIB or the
     * time is up (RFC 4724 section 4.1). Call it before {@link #configure}.
     */
    public void resumeAfterRestart(Set<IpAddress> neighbors, Duration limit) {
        restarting.set(true);
        pipeline.hold(RESTART_HOLD);
        pipeline.awaitEndOfRib(neighbors, () -> endRestart("every neighbor has sent its routes"));
        CompletableFuture.delayedExecutor(limit.toMillis(), TimeUnit.MILLISECONDS)
                .execute(() -> endRestart("the deferral time is up"));
    }

    public boolean isRestarting() {
        return restarting.get();
    }

    private void endRestart(String why) {
        if (restarting.getAndSet(false)) {
            LOG.info("graceful restart is over: {}", why);
            pipeline.release(RESTART_HOLD);
        }
    }

    /**
     * Applies settings, resetting only the sessions that must be. The result comes when every route is under the new
     * policies.
     *
     * @param committed runs when nothing can fail any more, before the new policies and sessions start
     * @throws BadInputException if a socket cannot be set up, in which case nothing has changed
     */
    public CompletableFuture<Impact> configure(SpeakerSettings settings, Runnable committed) {
        CompletableFuture<Impact> impact = new CompletableFuture<>();
        sessions.apply(settings.listen(), settings.sessions(), () -> {
            committed.run();
            pipeline.configure(settings.routing()).thenAccept(impact::complete);
        });
        sessions.reviewPrefixLimits(entry -> {
            NeighborPolicy policy = settings.routing().neighbors().get(entry);
            return policy == null ? Map.of() : policy.prefixLimits();
        });
        return impact;
    }

    public Pipeline pipeline() {
        return pipeline;
    }

    public Sessions sessions() {
        return sessions;
    }

    public Inspector inspector() {
        return new Inspector(pipeline);
    }

    /** Stops the table first, so that no member sees the others' routes withdrawn as their sessions close. */
    @Override
    public void close() {
        pipeline.close();
        sessions.close();
    }
}
