package org.pathseal.telemetry.bmp;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.LockSupport;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.PathFeed;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps one monitoring station informed, from a thread of its own, so that a slow station delays only itself. */
public final class BmpStation implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(BmpStation.class);
    private static final int CONNECT_MILLIS = 10_000;
    private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
    private static final Duration LONGEST_RETRY = Duration.ofMinutes(2);
    private static final Duration IDLE_CHECK = Duration.ofSeconds(1);
    private static final Duration STATISTICS_INTERVAL = Duration.ofMinutes(1);

    /** Small enough that collectors which know no extended messages can read all but outsized routes. */
    private static final int PREFIXES_PER_UPDATE = 128;

    /** Which of the two Adj-RIBs-In a station is sent. */
    public enum Routes {
        PRE_POLICY,
        POST_POLICY,
        BOTH
    }

    /** The name is what we call ourselves to the station. */
    public record Settings(String host, int port, Routes routes, String name) {
        public String label() {
            return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
        }
    }

    private final Settings settings;
    private final String description;
    private final Pipeline pipeline;
    private final Clock clock;
    private final Thread thread = new Thread(this::run, "bmp");
    private volatile Socket socket = new Socket();
    private volatile boolean connected;
    private volatile boolean closed;
    private volatile String error = "";

    public BmpStation(Settings settings, String description, Pipeline pipeline, Clock clock) {
        this.settings = settings;
        this.description = description;
        this.pipeline = pipeline;
        this.clock = clock;
        thread.setDaemon(true);
        thread.start();
    }

    public Settings settings() {
        return settings;
    }

    public boolean isConnected() {
        return connected;
    }

    /** Why the last connection failed, or empty. */
    public String error() {
        return error;
    }

    private void run() {
        Duration retry = FIRST_RETRY;
        while (!closed) {
            long started = System.nanoTime();
            try (Socket attempt = new Socket(Proxy.NO_PROXY)) {
                socket = attempt;
                attempt.connect(new InetSocketAddress(settings.host(), settings.port()), CONNECT_MILLIS);
                attempt.setKeepAlive(true);
                attempt.setSoTimeout(1);
                LOG.info("BMP station {}: connected", settings.label());
                error = "";
                connected = true;
                serve(attempt);
            } catch (IOException e) {
                if (!closed && !Text.cause(e).equals(error)) {
                    LOG.warn("BMP station {}: {}", settings.label(), Text.cause(e));
                }
                error = Text.cause(e);
            } catch (RuntimeException e) {
                Faults.report("feeding the BMP station " + settings.label(), e);
            }
            connected = false;
            retry = System.nanoTime() - started > LONGEST_RETRY.toNanos() ? FIRST_RETRY : retry;
            for (long until = System.nanoTime() + retry.toNanos(); !closed && until - System.nanoTime() > 0; ) {
                LockSupport.parkNanos(until - System.nanoTime());
            }
            retry = Collections.min(List.of(retry.multipliedBy(2), LONGEST_RETRY));
        }
    }

    private void serve(Socket station) throws IOException {
        BmpMessages messages = new BmpMessages();
        Set<Session> sessions = new HashSet<>();
        messages.initiation(description, settings.name());
        long reported = System.nanoTime();
        try (PathFeed feed = new PathFeed(
                pipeline,
                settings.routes() != Routes.POST_POLICY,
                settings.routes() != Routes.PRE_POLICY,
                () -> giveUp(station))) {
            while (!closed) {
                List<PathFeed.Item> items = feed.next(IDLE_CHECK);
                encode(items, sessions, messages);
                if (System.nanoTime() - reported > STATISTICS_INTERVAL.toNanos()) {
                    reported = System.nanoTime();
                    Census census = new Inspector(pipeline).yielding().census();
                    sessions.forEach(session -> messages.statistics(
                            session.peer(), census.of(session.peer().address()), now()));
                }
                send(messages, station);
                if (items.isEmpty()) {
                    checkStillThere(station);
                }
            }
        } catch (InterruptedException | CancellationException stopping) {
            // Only close interrupts, and the station is still owed its last message.
        }
        messages.termination();
        send(messages, station);
    }

    /** Closing the socket also ends a write that is stuck. */
    private void giveUp(Socket station) {
        LOG.warn("BMP station {}: it fell too far behind, and gets the table anew", settings.label());
        closeQuietly(station);
    }

    private static void closeQuietly(Socket station) {
        try {
            station.close();
        } catch (IOException e) {
            LOG.debug("cannot close the BMP connection: {}", Text.cause(e));
        }
    }

    private void encode(List<PathFeed.Item> items, Set<Session> sessions, BmpMessages messages) {
        for (int at = 0; at < items.size(); ) {
            PathFeed.Item item = items.get(at++);
            if (item instanceof PathFeed.Route first) {
                List<Nlri> nlri = new ArrayList<>(List.of(first.nlri()));
                for (;
                        at < items.size()
                                && nlri.size() < PREFIXES_PER_UPDATE
                                && items.get(at) instanceof PathFeed.Route next
                                && isAlike(first, next);
                        at++) {
                    nlri.add(next.nlri());
                }
                messages.routes(first, nlri);
            } else if (item instanceof PathFeed.Up up) {
                sessions.add(up.session());
                messages.peerUp(up.session(), now());
            } else if (item instanceof PathFeed.Down down) {
                sessions.remove(down.session());
                messages.peerDown(
                        down.session().peer(), requireNonNull(down.session().ending()), now());
            } else if (item instanceof PathFeed.EndOfRib end) {
                if (settings.routes() != Routes.POST_POLICY) {
                    messages.endOfRib(end.session().peer(), end.family(), false, now());
                }
                if (settings.routes() != Routes.PRE_POLICY) {
                    messages.endOfRib(end.session().peer(), end.family(), true, now());
                }
            }
        }
    }

    private static boolean isAlike(PathFeed.Route a, PathFeed.Route b) {
        return a.session().equals(b.session())
                && a.afterPolicy() == b.afterPolicy()
                && a.epochSecond() == b.epochSecond()
                && a.nlri().prefix().family() == b.nlri().prefix().family()
                && Objects.equals(a.attributes(), b.attributes());
    }

    private static void send(BmpMessages messages, Socket station) throws IOException {
        station.getOutputStream().write(messages.out.array(), 0, messages.out.size());
        messages.out.clear();
    }

    /** A station sends nothing, and whatever it does send is discarded (RFC 7854 section 3.2). */
    private static void checkStillThere(Socket station) throws IOException {
        try {
            if (station.getInputStream().read(new byte[1024]) < 0) {
                throw new IOException("it closed the connection");
            }
        } catch (SocketTimeoutException silent) {
            // That is how a station should be.
        }
    }

    private long now() {
        return clock.instant().getEpochSecond();
    }

    @Override
    public void close() {
        closed = true;
        thread.interrupt();
        try {
            thread.join(connected ? 3 * IDLE_CHECK.toMillis() : 1);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        closeQuietly(socket);
    }
}
