package org.pathseal.drafts.signal;

import java.time.Duration;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.pathseal.bgp.pipeline.ExtensionAccess;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.UpdateTemplate;
import org.pathseal.drafts.common.Origination;
import org.pathseal.input.HeapShare;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Tells one neighbour which of its routes are invalid. A signal stands until the ROAs change, and not merely while the route
 * does: otherwise the sender would withdraw, lose the signal, and announce again. It runs on the RIB thread.
 */
final class Evaluator {
    /** A signal outlives its route, so no prefix limit bounds them. */
    static final int MAX_SIGNALS = HeapShare.entries(100_000, 32, 512);

    private record Signal(Attributes returned, int pathId) {}

    private static final Logger LOG = LoggerFactory.getLogger(Evaluator.class);
    private static final int MAX_WAITING_OCTETS = 1 << 20;
    private static final Duration REMEMBERED = Duration.ofMinutes(1);

    private final Session session;
    private final Dialect dialect;
    private final ExtensionAccess access;
    private final Map<Origination, Signal> signals = new HashMap<>();

    /** If the ROAs change back before revalidation has reached a route, nothing else would signal it again. */
    private final Map<Origination, Signal> retracted = new HashMap<>();

    private long retractedNanos;

    /** The identifiers of real paths are positive. */
    private int nextPathId = Integer.MIN_VALUE;

    private boolean full;

    Evaluator(Session session, ExtensionAccess access) {
        this.session = session;
        this.dialect = session.negotiated().outbound();
        this.access = access;
    }

    /** A route that comes again is answered again, in case the neighbour has lost the signal. */
    void signal(Announcement route, Router router) {
        Origination claim = Origination.of(route);
        Signal signal = signals.get(claim);
        if (signal == null && signals.size() == MAX_SIGNALS) {
            if (!full) {
                LOG.warn(
                        "neighbor {}: it has been signalled {} invalid routes, and will be told of no more",
                        session.peer().name(),
                        MAX_SIGNALS);
            }
            full = true;
        } else if (signal == null) {
            boolean addPath = dialect.addPath().contains(claim.prefix().family());
            signal = new Signal(
                    SignalForm.returned(withUsableNextHop(route), session.peer(), router), addPath ? nextPathId++ : 0);
            signals.put(claim, signal);
            announce(claim, signal, SignalForm.INVALID);
        } else if (session.outbox().waiting() < MAX_WAITING_OCTETS) {
            announce(claim, signal, SignalForm.INVALID);
        }
    }

    private Attributes withUsableNextHop(Announcement route) {
        IpAddress nextHop = route.attributes().nextHop().address();
        boolean usable = nextHop.family() == route.prefix().family() || dialect.extendedNextHop();
        return route.attributes()
                .withNextHop(NextHop.of(
                        usable ? nextHop : IpAddress.v4(session.peer().routerId())));
    }

    void retractUnless(Predicate<Origination> stillInvalid) {
        if (System.nanoTime() - retractedNanos > REMEMBERED.toNanos() || retracted.size() > MAX_SIGNALS) {
            retracted.clear();
        }
        retracted.forEach((claim, signal) -> {
            if (stillInvalid.test(claim)
                    && signals.size() < MAX_SIGNALS
                    && signals.putIfAbsent(claim, signal) == null) {
                announce(claim, signal, SignalForm.INVALID);
            }
        });
        Set<Prefix> overwritten = new LinkedHashSet<>();
        signals.entrySet().removeIf(entry -> {
            Origination claim = entry.getKey();
            Signal signal = entry.getValue();
            if (stillInvalid.test(claim)) {
                return false;
            }
            retracted.put(claim, signal);
            retractedNanos = System.nanoTime();
            if (signal.pathId() != 0) {
                session.outbox()
                        .send(UpdateTemplate.withdrawing(claim.prefix().family(), dialect)
                                .encode(List.of(new Nlri(claim.prefix(), signal.pathId()))));
            } else {
                // A withdrawal cannot say which origin it means, nor whether it means the signal or our route.
                announce(claim, signal, SignalForm.NOT_FOUND);
                overwritten.add(claim.prefix());
            }
            return true;
        });
        overwritten.forEach(prefix -> access.restore(session, prefix));
    }

    private void announce(Origination claim, Signal signal, int state) {
        session.outbox()
                .send(UpdateTemplate.announcing(
                                claim.prefix().family(), SignalForm.withState(signal.returned(), state), dialect)
                        .encode(List.of(new Nlri(claim.prefix(), signal.pathId()))));
    }

    int count() {
        return signals.size();
    }
}
