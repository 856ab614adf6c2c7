package org.pathseal.bgp.session;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.bgp.wire.RouteRefresh;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/**
 * One neighbour: when to dial, which of its connections survives (RFC 4271 section 6.8), and what becomes of its routes
 * when the session ends. Everything runs on its event loop, unless it says otherwise.
 */
final class Neighbor {
    private static final Logger LOG = LoggerFactory.getLogger(Neighbor.class);
    private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
    /** A session that lasted this long was no flap, so dialling starts quickly again. */
    private static final Duration STABLE = Duration.ofMinutes(1);
    /** A connection that arrives this soon after another was established is the tail of a collision. */
    private static final Duration COLLISION_WINDOW = Duration.ofSeconds(2);

    /** What a neighbour needs from the speaker around it. */
    interface Host {
        /** Opens a TCP connection, and calls one of the two on the neighbour's loop. */
        void dial(Neighbor neighbor, Consumer<Link> connected, Consumer<String> failed);

        /** True while we wait for our neighbours' routes after our own restart. */
        boolean isRestarting();

        /** A neighbour from a range has nothing left, and may be forgotten. */
        void retire(Neighbor neighbor);
    }

    private final IpAddress address;
    private final Scheduler scheduler;
    private final Host host;
    private final SessionListener listener;
    private final List<Connection> connections = new ArrayList<>(2);
    private final List<StaleRoutes> stale = new ArrayList<>(2);
    private final Alarm retryTimer;
    private final Alarm holdDownTimer;
    private final LogBudget logBudget = new LogBudget();
    /** What all its connections, closed ones too, have in the pipeline. */
    private final AtomicInteger inPipeline = new AtomicInteger();

    private volatile SessionSettings settings;
    private volatile NeighborStatus status;
    private @Nullable Connection session;
    /** Why connections are refused; empty if they are not. */
    private String keptDown = "disabled";

    /** What it was told when it sent too much, for as long as it is kept down for that. */
    private @Nullable Notification heldDownBy;

    private long heldDownNanos;
    private volatile boolean hasRoutes;
    private boolean dialing;
    /** Counts the times that a dial in progress became unwanted. */
    private int epoch;

    private Duration retryDelay = FIRST_RETRY;
    private long sinceNanos;
    private int establishments;
    private int lastAsn;
    private String lastError = "";

    Neighbor(IpAddress address, SessionSettings settings, Scheduler scheduler, Host host, SessionListener listener) {
        this.address = address;
        this.settings = settings;
        this.scheduler = scheduler;
        this.host = host;
        this.listener = listener;
        this.retryTimer = new Alarm(scheduler);
        this.holdDownTimer = new Alarm(scheduler);
        this.sinceNanos = scheduler.nanos();
        this.status = new NeighborStatus(settings, address, State.IDLE, sinceNanos, null, 0, keptDown, "");
        for (Family family : Family.values()) {
            stale.add(new StaleRoutes(family, scheduler, step -> {
                listener.age(address, family, step);
                scheduler.execute(this::settle);
            }));
        }
    }

    IpAddress address() {
        return address;
    }

    SessionSettings settings() {
        return settings;
    }

    Scheduler scheduler() {
        return scheduler;
    }

    /** Any thread may call this. */
    NeighborStatus status() {
        return status;
    }

    /** True if it neither dials nor answers. */
    boolean isKeptDown() {
        return !keptDown.isEmpty();
    }

    void enable() {
        keptDown = "";
        heldDownBy = null;
        holdDownTimer.clear();
        retryDelay = FIRST_RETRY;
        dial();
    }

    /** Ends every connection and refuses new ones. Routes that were kept for a restart go too. */
    void disable(Notification notification, String why) {
        keptDown = why;
        heldDownBy = null;
        holdDownTimer.clear();
        closeAll(notification);
    }

    void reset(Notification notification) {
        closeAll(notification);
        if (!isKeptDown()) {
            retryDelay = FIRST_RETRY;
            retryTimer.setWithJitter(retryDelay, this::dial);
        }
    }

    /** Leaves as a restarting speaker where that was agreed, so that the neighbour keeps our routes. */
    void leave() {
        keptDown = "stopping";
        if (session != null && keepsOurRoutes(session)) {
            session.abandon("we are restarting");
        }
        closeAll(Notification.SHUTDOWN);
    }

    private boolean keepsOurRoutes(Connection connection) {
        return settings.offer().restart().mode() == Offer.Mode.FULL
                && connection.negotiated().restart().supported();
    }

    /** Takes new settings. The caller has ended the session first if they need a reset. */
    void configure(SessionSettings next) {
        boolean newSendHold =
                !next.conduct().sendHoldTime().equals(settings.conduct().sendHoldTime());
        boolean newWait =
                !next.conduct().limitRestartTime().equals(settings.conduct().limitRestartTime());
        settings = next;
        if (heldDownBy != null && newWait) {
            setHoldDownTimer(heldDownBy);
        }
        if (session != null && newSendHold) {
            session.restartSendHoldTimer();
        }
        settle();
    }

    /** Returns why it cannot be asked, or empty if it was. */
    String requestRefresh() {
        if (session == null || !session.negotiated().routeRefresh()) {
            return session == null ? "the session is not established" : "it did not offer route refresh";
        }
        session.requestRefresh();
        return "";
    }

    /** Keeps it down because it sent too much. The notification says which limit it passed. */
    void holdDown(Notification notification, String cause) {
        if (isKeptDown()) {
            return;
        }
        lastError = cause;
        heldDownBy = notification;
        heldDownNanos = scheduler.nanos();
        setHoldDownTimer(notification);
        // The connection that passed the limit is closed next, by the caller; this takes any other.
        scheduler.execute(() -> closeAll(notification));
    }

    private void setHoldDownTimer(Notification cause) {
        Duration wait = settings.conduct().limitRestartTime();
        keptDown = (cause.is(Notification.PREFIX_LIMIT) ? "over its prefix limit" : "its routes do not fit in memory")
                + "; kept down " + (wait.isZero() ? "until it is enabled" : "for " + wait.toSeconds() + " s");
        holdDownTimer.clear();
        if (!wait.isZero()) {
            holdDownTimer.set(wait.minusNanos(scheduler.nanos() - heldDownNanos), this::enable);
        }
    }

    /** Lets it connect again if it is kept down for passing a prefix limit, and that limit is now higher or gone. */
    void reviewPrefixLimit(Map<Family, Integer> limits) {
        if (heldDownBy != null && heldDownBy.is(Notification.PREFIX_LIMIT) && heldDownBy.data().length == 7) {
            byte[] passed = heldDownBy.data(); // AFI, SAFI and the limit (RFC 4486 section 4)
            Integer limit = limits.get(requireNonNull(Family.of(Bytes.u16(passed, 0), Bytes.u8(passed, 2))));
            if (limit == null || limit > Bytes.i32(passed, 3)) {
                enable();
            }
        }
    }

    void sentRoutes() {
        hasRoutes = true;
    }

    /** True if the table may hold routes from it, stale ones included. Any thread may call this. */
    boolean hasRoutes() {
        return hasRoutes;
    }

    void submitted() {
        inPipeline.incrementAndGet();
    }

    /** Any thread may call this. */
    void consumed() {
        if (inPipeline.decrementAndGet() == 0 && settings.isRange() && status.session() == null) {
            scheduler.execute(this::settle);
        }
    }

    void accept(Link link) {
        // Otherwise each new connection would bring a new share of the pipeline.
        if (isKeptDown() || inPipeline.get() > 4 * Connection.PIPELINE_SHARE) {
            link.close(Notification.REJECTED.encode());
            return;
        }
        List<Connection> replaced = connections.stream()
                .filter(old -> !old.isOutgoing() && old != session)
                .toList();
        open(link, false);
        replaced.forEach(old -> old.fail(Notification.COLLISION, "it connected again"));
    }

    private void dial() {
        retryTimer.clear();
        if (wantsToDial()) {
            dialing = true;
            int started = epoch;
            host.dial(this, link -> dialed(started, link), cause -> dialFailed(started, cause));
        }
        settle();
    }

    private boolean wantsToDial() {
        return !isKeptDown()
                && !dialing
                && connections.isEmpty()
                && !settings.conduct().passive();
    }

    private void dialed(int started, Link link) {
        if (started == epoch) {
            dialing = false;
            open(link, true);
        } else {
            link.close(Bytes.EMPTY);
        }
    }

    private void dialFailed(int started, String cause) {
        if (started == epoch) {
            dialing = false;
            failed("cannot connect: " + cause);
            settle();
        }
    }

    private void stopDialing() {
        epoch++;
        dialing = false;
        retryTimer.clear();
    }

    private void open(Link link, boolean outgoing) {
        Connection connection = new Connection(this, link, outgoing, scheduler, listener);
        connections.add(connection);
        connection.start(host.isRestarting());
        settle();
    }

    /** Called when a connection has its OPEN, before it answers. */
    void resolveCollision(Connection fresh) {
        for (Connection other : List.copyOf(connections)) {
            if (other == session && hasRestarted(other, fresh)) {
                other.lost("it restarted"); // RFC 4724 section 4.2
            } else if (other == session) {
                fresh.fail(Notification.COLLISION, "a session is established");
                other.keepAlive(); // if the neighbour has rebooted, this brings the reset that ends the old session
            } else if (other.state() == State.OPEN_CONFIRM) {
                (winsCollisions(fresh) ? other : fresh).fail(Notification.COLLISION, "");
            }
        }
    }

    boolean hasBetterRival(Connection connection) {
        return connections.size() > 1 && session == null && !winsCollisions(connection);
    }

    /** The higher identifier's own connection stays, or with equal ones the higher AS's (RFC 6286 section 2.3). */
    private boolean winsCollisions(Connection opened) {
        Peer peer = opened.peer();
        int order = Integer.compareUnsigned(settings.offer().routerId(), peer.routerId());
        return opened.isOutgoing() == (order != 0 ? order : Integer.compareUnsigned(peer.localAsn(), peer.asn())) > 0;
    }

    private boolean hasRestarted(Connection old, Connection fresh) {
        PeerRestart before = old.negotiated().restart();
        boolean saysSo = fresh.negotiated().restart().restarted() && !before.restarted();
        return old.negotiated().canRestart()
                && (saysSo || scheduler.nanos() - sinceNanos >= COLLISION_WINDOW.toNanos());
    }

    void confirmed(@Nullable String bgpsecFailure) {
        if (bgpsecFailure != null && logBudget.allows()) {
            LOG.info("neighbor {}: BGPsec is not in full use: {}", status.name(), bgpsecFailure);
        }
        settle();
    }

    void established(Connection connection) {
        session = connection;
        sinceNanos = scheduler.nanos();
        establishments++;
        stopDialing();
        List.copyOf(connections).stream()
                .filter(other -> other != connection)
                .forEach(other -> other.fail(Notification.COLLISION, ""));
        if (connection.peer().asn() != lastAsn) {
            stale.forEach(StaleRoutes::abandon);
        }
        lastAsn = connection.peer().asn();
        stale.forEach(routes ->
                routes.sessionUp(connection.negotiated(), settings.conduct().staleTime()));
        if (logBudget.allows()) {
            LOG.info("neighbor {}: established with {} {}", status.name(), address, Asn.format(lastAsn));
        }
        listener.up(connection);
        settle();
    }

    void endOfRib(Connection connection, Family family) {
        stale.get(family.ordinal()).endOfRib();
        listener.endOfRib(connection, family);
    }

    void refresh(Connection connection, RouteRefresh refresh) {
        StaleRoutes routes = stale.get(refresh.family().ordinal());
        if (refresh.subtype() == RouteRefresh.Subtype.BEGIN) {
            routes.refreshBegins(connection.negotiated(), settings.conduct().staleTime());
        } else if (refresh.subtype() == RouteRefresh.Subtype.END) {
            routes.refreshEnds();
        }
        listener.refresh(connection, refresh);
    }

    void closed(Connection connection, boolean wasEstablished, boolean graceful, String cause) {
        connections.remove(connection);
        if (wasEstablished) {
            if (logBudget.allows()) {
                LOG.atLevel(isKeptDown() ? Level.INFO : Level.WARN).log("neighbor {}: down: {}", status.name(), cause);
            }
            if (scheduler.nanos() - sinceNanos >= STABLE.toNanos()) {
                retryDelay = FIRST_RETRY;
            }
            session = null;
            sinceNanos = scheduler.nanos();
            lastError = cause;
            listener.down(connection);
            PeerRestart terms = graceful ? connection.negotiated().restart() : PeerRestart.NONE;
            connection
                    .negotiated()
                    .families()
                    .forEach(family -> stale.get(family.ordinal()).sessionLost(terms));
        } else if (connections.isEmpty() && !isKeptDown()) {
            failed(cause);
        }
        settle();
    }

    private void failed(String cause) {
        if (session == null) {
            if (!cause.equals(lastError) && logBudget.allows()) {
                LOG.info("neighbor {}: {}", status.name(), cause);
            }
            lastError = cause;
        }
    }

    private void closeAll(Notification notification) {
        stopDialing();
        List.copyOf(connections).forEach(connection -> connection.fail(notification, ""));
        stale.forEach(StaleRoutes::abandon);
        settle();
    }

    /** After any event: plans the next dial and publishes the status. */
    private void settle() {
        if (wantsToDial() && !retryTimer.isSet()) {
            Duration longest = settings.conduct().connectRetry();
            Duration delay = retryDelay.compareTo(longest) < 0 ? retryDelay : longest;
            retryTimer.setWithJitter(delay, this::dial);
            retryDelay = delay.multipliedBy(2);
        }
        boolean retaining = stale.stream().anyMatch(StaleRoutes::isRetaining);
        if (session == null && !retaining) {
            hasRoutes = false;
        }
        State waiting = isKeptDown() ? State.IDLE : dialing ? State.CONNECT : State.ACTIVE;
        State state = connections.stream()
                .map(Connection::state)
                .max(Comparator.naturalOrder())
                .orElse(waiting);
        String note = retaining ? "restarting; its routes are kept" : keptDown;
        status = new NeighborStatus(settings, address, state, sinceNanos, session, establishments, note, lastError);
        if (settings.isRange() && state == State.ACTIVE && !retaining && inPipeline.get() == 0) {
            host.retire(this);
        }
    }
}
