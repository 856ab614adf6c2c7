package org.pathseal.cli.replay;

import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.cli.output.Progress;
import org.pathseal.input.BadInputException;
import org.pathseal.telemetry.mrt.MrtEvent;
import org.pathseal.telemetry.mrt.MrtPeer;
import org.pathseal.telemetry.mrt.MrtReader;

/** Sends a file's events, each on the session of its peer, in the file's order. */
final class Replay implements AutoCloseable {
    private static final int MAX_PEERS = 2000;

    /**
     * How to play.
     *
     * @param only the file's peers to play; empty is all
     * @param asn our AS on every session, or 0 for each peer's own
     * @param countOnly no session is opened
     */
    record Plan(
            Endpoint speaker,
            IpAddress firstSource,
            Set<IpAddress> only,
            int asn,
            boolean keepNextHop,
            double speed,
            boolean countOnly) {}

    private final Plan plan;
    private final Map<MrtPeer, ReplayedPeer> peers = new LinkedHashMap<>();
    private long firstMicros = -1;
    private long startedNanos;
    private long routes;

    Replay(Plan plan) {
        this.plan = plan;
    }

    Collection<ReplayedPeer> peers() {
        return peers.values();
    }

    /** Plays as much as can be read. Returns what is wrong with the rest of the file, or empty. */
    String play(MrtReader reader, Progress progress) {
        Optional<BadInputException> damage = reader.forEach(event -> {
            if (plan.only().isEmpty() || plan.only().contains(event.peer().address())) {
                pace(event.micros());
                play(event);
            }
            progress.update(reader.progress(), routes);
        });
        peers.values().forEach(ReplayedPeer::finish);
        return damage.map(Throwable::getMessage).orElse("");
    }

    private void play(MrtEvent event) {
        if (event instanceof MrtEvent.Routes sent) {
            if (peers.size() == MAX_PEERS && !peers.containsKey(event.peer())) {
                throw new BadInputException("the file has more than " + MAX_PEERS + " peers; choose some with --peer");
            }
            routes += peers.computeIfAbsent(
                            event.peer(),
                            peer -> new ReplayedPeer(peer, plan.firstSource().plus(peers.size()), sent.addPath(), plan))
                    .send(sent.update());
        } else {
            Optional.ofNullable(peers.get(event.peer())).ifPresent(ReplayedPeer::goDown);
        }
    }

    private void pace(long micros) {
        if (firstMicros < 0) {
            firstMicros = micros;
            startedNanos = System.nanoTime();
        }
        long due = startedNanos + (long) ((double) (micros - firstMicros) * 1000 / plan.speed());
        while (!plan.countOnly() && due - System.nanoTime() > 0) {
            peers.values().forEach(ReplayedPeer::flush);
            LockSupport.parkNanos(due - System.nanoTime());
        }
    }

    /** Keeps the sessions up until told to stop, and fails if one is lost. */
    void hold(CountDownLatch stop) {
        try {
            while (!stop.await(1, TimeUnit.SECONDS)) {
                peers.values().forEach(ReplayedPeer::flush);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    @Override
    public void close() {
        peers.values().forEach(ReplayedPeer::close);
    }
}
