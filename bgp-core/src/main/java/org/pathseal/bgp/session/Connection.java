package org.pathseal.bgp.session;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.bgp.wire.Open;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.RouteRefresh;

/**
 * One TCP connection from OpenSent to its end (RFC 4271 section 8.2.2), with its timers. It runs on its neighbour's
 * event loop; the methods of {@link Session} hand over to that.
 */
final class Connection implements Session, Framer.Receiver {
    /** The large value that RFC 4271 suggests until the OPEN arrives. */
    private static final Duration OPEN_WAIT = Duration.ofMinutes(4);

    private static final Duration COLLISION_GRACE = Duration.ofSeconds(1);
    /** How many runs of UPDATEs one session may have in the pipeline before its socket is left unread. */
    static final int PIPELINE_SHARE = 8;
    /** A run holds few signed routes, and signatures are verified in batches. */
    private static final int SIGNED_PIPELINE_SHARE = 32;

    private final Neighbor neighbor;
    private final SessionSettings settings;
    private final Link link;
    private final boolean outgoing;
    private final Scheduler scheduler;
    private final SessionListener listener;
    private final Framer framer;
    private final Watchdog holdTimer;
    private final Watchdog sendHoldTimer;
    private final Alarm keepaliveTimer;
    private final AtomicInteger inPipeline = new AtomicInteger();
    /** Our KEEPALIVE waits for the outcome of a collision, and the neighbour's may have come meanwhile. */
    private boolean answerWithheld;

    private boolean keepaliveReceived;
    private State state = State.OPEN_SENT;
    private boolean paused;
    private @Nullable Peer peer;
    private @Nullable Negotiated negotiated;
    private byte[] sentOpen = Bytes.EMPTY;
    private @Nullable Handshake handshake;
    private volatile @Nullable Ending ending;

    Connection(Neighbor neighbor, Link link, boolean outgoing, Scheduler scheduler, SessionListener listener) {
        this.neighbor = neighbor;
        this.settings = neighbor.settings();
        this.link = link;
        this.outgoing = outgoing;
        this.scheduler = scheduler;
        this.listener = listener;
        boolean extended = settings.offer().has(Offer.Feature.EXTENDED_MESSAGES);
        this.framer = new Framer(this, extended ? Messages.MAX_EXTENDED_LENGTH : Messages.MAX_LENGTH);
        this.holdTimer = new Watchdog(scheduler, () -> fail(Notification.HOLD_TIMER_EXPIRED, ""));
        this.sendHoldTimer =
                new Watchdog(scheduler, () -> fail(Notification.SEND_HOLD_TIMER_EXPIRED, "it stopped reading"));
        this.keepaliveTimer = new Alarm(scheduler);
    }

    void start(boolean restarted) {
        holdTimer.start(OPEN_WAIT);
        link.attach(this);
        sentOpen = settings.offer().toOpen(restarted).encode(settings.offer().has(Offer.Feature.EXTENDED_PARAMETERS));
        link.send(sentOpen);
    }

    State state() {
        return state;
    }

    boolean isOutgoing() {
        return outgoing;
    }

    void received(byte[] data) {
        try {
            framer.accept(data);
        } catch (ProtocolException e) {
            fail(e.notification(), e.detail());
        }
    }

    /** The socket took a whole write. */
    void sent() {
        sendHoldTimer.feed();
    }

    void lost(String cause) {
        end(new Ending(false, Bytes.EMPTY, cause), true);
    }

    /** Closes without a NOTIFICATION, so that the neighbour keeps our routes. */
    void abandon(String cause) {
        end(new Ending(true, Bytes.EMPTY, cause), true);
    }

    @Override
    public void updates(byte[] messages) throws ProtocolException {
        expect(State.ESTABLISHED, Messages.UPDATE);
        holdTimer.feed();
        takeShare();
        neighbor.sentRoutes();
        listener.updates(this, messages);
    }

    private int share() {
        return negotiated().inbound().bgpsec().isEmpty() ? PIPELINE_SHARE : SIGNED_PIPELINE_SHARE;
    }

    private void takeShare() {
        neighbor.submitted();
        if (inPipeline.incrementAndGet() >= share() && !paused) {
            // The peer's keepalives now wait behind what we leave unread, so its silence means nothing.
            paused = true;
            holdTimer.stop();
            link.setReading(false);
        }
    }

    @Override
    public void consumed() {
        neighbor.consumed();
        if (inPipeline.decrementAndGet() == share() / 2) {
            scheduler.execute(this::resume);
        }
    }

    private void resume() {
        if (paused && !isClosed() && inPipeline.get() < share()) {
            paused = false;
            holdTimer.start(holdTime());
            link.setReading(true);
        }
    }

    @Override
    public void message(byte[] message) throws ProtocolException {
        holdTimer.feed();
        int type = Messages.type(message, 0);
        switch (type) {
            case Messages.OPEN -> {
                expect(State.OPEN_SENT, type);
                handshake = new Handshake(link.local().port(), link.remote().port(), sentOpen, message);
                opened(Open.decode(message));
            }
            case Messages.KEEPALIVE -> {
                if (state == State.OPEN_CONFIRM) {
                    keepaliveReceived = true;
                    establishIfConfirmed();
                } else {
                    expect(State.ESTABLISHED, type);
                }
            }
            case Messages.NOTIFICATION -> {
                Notification notification = Notification.decode(message);
                end(
                        new Ending(false, message, "received " + notification),
                        hasGracefulNotifications() && !notification.is(Notification.HARD_RESET));
            }
            case Messages.UPDATE -> {
                expect(State.ESTABLISHED, type);
                takeShare();
                neighbor.endOfRib(this, requireNonNull(Messages.endOfRib(message, 0)));
            }
            case Messages.ROUTE_REFRESH -> {
                expect(State.ESTABLISHED, type);
                RouteRefresh refresh = RouteRefresh.decode(message, negotiated().enhancedRefresh());
                if (refresh != null && negotiated().families().contains(refresh.family())) {
                    takeShare();
                    neighbor.refresh(this, refresh);
                }
            }
            default -> {
                expect(State.ESTABLISHED, type);
                takeShare();
                listener.extensionMessage(this, message);
            }
        }
    }

    @Override
    public boolean isExtension(int type) {
        return negotiated != null && negotiated.ownerOf(type).isPresent();
    }

    private void opened(Open open) throws ProtocolException {
        Negotiation negotiation = new Negotiation(settings, open);
        negotiated = negotiation.agree();
        peer = new Peer(
                settings.name(),
                settings.isRange(),
                neighbor.address(),
                open.asn(),
                open.routerId(),
                settings.offer().relation(),
                false,
                link.local().address(),
                settings.offer().asn(),
                settings.offer().publicAsn());
        neighbor.resolveCollision(this);
        if (!isClosed()) {
            state = State.OPEN_CONFIRM;
            holdTimer.start(holdTime().isZero() ? OPEN_WAIT : holdTime());
            // Were this connection confirmed while a better one awaits its OPEN, each side might close a different one.
            answerWithheld = neighbor.hasBetterRival(this);
            if (answerWithheld) {
                keepaliveTimer.set(COLLISION_GRACE, this::answerOpen);
            } else {
                answerOpen();
            }
            neighbor.confirmed(negotiation.bgpsecFailure());
        }
    }

    private void answerOpen() {
        answerWithheld = false;
        keepAlive();
        establishIfConfirmed();
    }

    private void establishIfConfirmed() {
        if (state == State.OPEN_CONFIRM && keepaliveReceived && !answerWithheld) {
            state = State.ESTABLISHED;
            restartSendHoldTimer();
            neighbor.established(this);
        }
    }

    void keepAlive() {
        if (!link.isBlocked()) {
            link.send(Messages.keepalive());
        }
        if (!holdTime().isZero() && !isClosed()) {
            keepaliveTimer.setWithJitter(holdTime().dividedBy(3), this::keepAlive);
        }
    }

    /** RFC 9687 section 4.3: without a hold time there are no keepalives, and both timers are off. */
    void restartSendHoldTimer() {
        if (holdTime().isZero()) {
            holdTimer.stop();
        } else {
            sendHoldTimer.start(neighbor.settings().conduct().sendHoldTime());
        }
    }

    void requestRefresh() {
        negotiated()
                .families()
                .forEach(family -> link.send(new RouteRefresh(family, RouteRefresh.Subtype.REQUEST).encode()));
    }

    /** RFC 6608. */
    private void expect(State wanted, int type) throws ProtocolException {
        if (state != wanted) {
            Notification kind = switch (state) {
                case OPEN_SENT -> Notification.UNEXPECTED_IN_OPEN_SENT;
                case OPEN_CONFIRM -> Notification.UNEXPECTED_IN_OPEN_CONFIRM;
                default -> Notification.UNEXPECTED_IN_ESTABLISHED;
            };
            throw new ProtocolException(kind.with((byte) type), "message type " + type);
        }
    }

    @Override
    public void close(Notification notification, String cause) {
        scheduler.execute(() -> {
            // The limit was passed even if the neighbour has hung up since.
            if (notification.is(Notification.PREFIX_LIMIT) || notification.is(Notification.OUT_OF_RESOURCES)) {
                neighbor.holdDown(notification, "sent " + notification + ": " + cause);
            }
            fail(notification, cause);
        });
    }

    void fail(Notification notification, String cause) {
        boolean hard = hasGracefulNotifications() && notification.isFinal();
        end(
                new Ending(
                        true,
                        (hard ? notification.asHardReset() : notification).encode(),
                        "sent " + notification + (cause.isEmpty() ? "" : ": " + cause)),
                hasGracefulNotifications() && !hard);
    }

    private void end(Ending how, boolean graceful) {
        if (isClosed()) {
            return;
        }
        ending = how;
        boolean wasEstablished = state == State.ESTABLISHED;
        state = State.IDLE;
        holdTimer.stop();
        sendHoldTimer.stop();
        keepaliveTimer.clear();
        link.close(how.byUs() ? how.notification() : Bytes.EMPTY);
        neighbor.closed(this, wasEstablished, graceful, how.cause());
    }

    private boolean hasGracefulNotifications() {
        return state == State.ESTABLISHED && negotiated().restart().notifications();
    }

    private Duration holdTime() {
        return Duration.ofSeconds(negotiated().holdSeconds());
    }

    @Override
    public boolean isClosed() {
        return state == State.IDLE;
    }

    @Override
    public Peer peer() {
        return requireNonNull(peer);
    }

    @Override
    public Prefix entry() {
        return settings.addresses();
    }

    @Override
    public Negotiated negotiated() {
        return requireNonNull(negotiated);
    }

    @Override
    public Handshake handshake() {
        return requireNonNull(handshake);
    }

    @Override
    public @Nullable Ending ending() {
        return ending;
    }

    @Override
    public Outbox outbox() {
        return link.outbox();
    }
}
