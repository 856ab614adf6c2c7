package org.pathseal.bgp.session;

import java.time.Duration;
import java.util.Map;
import java.util.function.Consumer;
import org.pathseal.bgp.session.SessionListener.Aging;
import org.pathseal.bgp.values.Family;

/**
 * Decides how long one neighbour's routes of one family outlive their session or a refresh: RFC 4724 section 4.2, RFC
 * 8538 section 4.1, RFC 9494 section 4.2 and RFC 7313 section 4. Runs on the neighbour's event loop.
 */
final class StaleRoutes {
    private enum Phase {
        NONE,
        REFRESH,
        RESTART,
        LONG_LIVED
    }

    private final Family family;
    private final Consumer<Aging> routes;
    private final Alarm timer;
    /** Started once for a set of stale routes, so that no loop of restarts or refreshes can keep them for ever. */
    private final Alarm staleTimer;

    private final Alarm longLivedTimer;
    private Phase phase = Phase.NONE;
    private boolean synchronizedOnce;
    /** The long-lived time ran out before the new session's End-of-RIB, so nothing may be kept again until that. */
    private boolean exhausted;

    StaleRoutes(Family family, Scheduler scheduler, Consumer<Aging> routes) {
        this.family = family;
        this.routes = routes;
        this.timer = new Alarm(scheduler);
        this.staleTimer = new Alarm(scheduler);
        this.longLivedTimer = new Alarm(scheduler);
    }

    boolean isRetaining() {
        return phase == Phase.RESTART || phase == Phase.LONG_LIVED;
    }

    /** The terms are {@link PeerRestart#NONE} if the session did not end gracefully. */
    void sessionLost(PeerRestart terms) {
        int restartSeconds = seconds(terms.graceful());
        int longLivedSeconds = seconds(terms.longLived());
        boolean keep = restartSeconds + longLivedSeconds > 0 && !exhausted;
        if (keep && isRetaining() && !terms.notifications() && longLivedSeconds == 0) {
            drop();
        }
        if (phase == Phase.REFRESH) {
            staleTimer.clear();
        }
        routes.accept(Aging.MARK);
        exhausted = false;
        if (!keep) {
            drop();
        } else if (restartSeconds == 0) {
            restartTimeOver(longLivedSeconds);
        } else {
            phase = Phase.RESTART;
            timer.set(Duration.ofSeconds(restartSeconds), () -> restartTimeOver(longLivedSeconds));
        }
    }

    private void restartTimeOver(int longLivedSeconds) {
        timer.clear();
        if (longLivedSeconds == 0) {
            drop();
            return;
        }
        phase = Phase.LONG_LIVED;
        staleTimer.clear();
        routes.accept(Aging.LONG_LIVED);
        if (!longLivedTimer.isSet()) {
            longLivedTimer.set(Duration.ofSeconds(longLivedSeconds), () -> {
                drop();
                exhausted = true;
            });
        }
    }

    void sessionUp(Negotiated session, Duration staleTime) {
        synchronizedOnce = false;
        exhausted = false;
        if (!isRetaining()) {
            return;
        }
        PeerRestart terms = session.restart();
        PeerRestart.Period period = (phase == Phase.LONG_LIVED ? terms.longLived() : terms.graceful()).get(family);
        if (period == null || !period.forwardingKept() || !session.families().contains(family)) {
            drop();
        } else {
            timer.clear();
            startStaleTimer(staleTime);
        }
    }

    private void startStaleTimer(Duration staleTime) {
        if (!staleTimer.isSet()) {
            staleTimer.set(staleTime, this::drop);
        }
    }

    void endOfRib() {
        synchronizedOnce = true;
        exhausted = false;
        if (isRetaining()) {
            drop();
        }
    }

    void refreshBegins(Negotiated session, Duration staleTime) {
        if (synchronizedOnce || !session.restart().supported()) {
            phase = Phase.REFRESH;
            routes.accept(Aging.MARK);
            startStaleTimer(staleTime);
        }
    }

    void refreshEnds() {
        if (phase == Phase.REFRESH) {
            drop();
        }
    }

    /** Gives up on a neighbour that we were waiting for. */
    void abandon() {
        if (isRetaining()) {
            drop();
        }
    }

    private void drop() {
        timer.clear();
        staleTimer.clear();
        longLivedTimer.clear();
        phase = Phase.NONE;
        routes.accept(Aging.DROP);
    }

    private int seconds(Map<Family, PeerRestart.Period> periods) {
        PeerRestart.Period period = periods.get(family);
        return period == null ? 0 : period.seconds();
    }
}
