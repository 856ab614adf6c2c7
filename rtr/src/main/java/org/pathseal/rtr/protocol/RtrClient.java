package org.pathseal.rtr.protocol;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.Alarm;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.bgp.session.Watchdog;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.rtr.data.RpkiData;

/**
 * The router's end of the protocol, for one cache. It has no socket or clock of its own, and runs on its scheduler.
 *
 * <p>Whatever goes wrong, the data stays until a whole new set replaces it or it expires. The RFCs flush it on a fatal
 * error or a new session id, which would let every invalid route out until the next transfer.
 */
public final class RtrClient {
    private static final Duration FIRST_RETRY = Duration.ofSeconds(1);
    /** The cache's retry interval is for queries that it refused. A cache that was unreachable is tried sooner. */
    private static final Duration LONGEST_RECONNECT = Duration.ofSeconds(30);

    private static final Duration STALL = Duration.ofMinutes(1);
    /** Enough to go down through the versions twice. */
    private static final int MAX_RETRIES_AT_ONCE = 12;

    private static final int NO_SESSION = -1;

    /** The versions that we may speak, and how ASPAs are laid out. */
    public record Options(int minVersion, int maxVersion, AspaLayout aspaLayout) {
        public static final Options DEFAULT = new Options(0, Pdu.MAX_VERSION, AspaLayout.AUTO);
    }

    private enum Query {
        NONE,
        RESET,
        SERIAL
    }

    private static final Duration SHUTDOWN_GRACE = Duration.ofMinutes(2);

    private final Options options;
    private final Connector connector;
    private final Scheduler scheduler;
    private final Consumer<CacheStatus> listener;
    private final Alarm nextAttempt;
    private final Alarm expiry;
    private final Alarm versionCheck;
    private final Watchdog stall;
    private final SilentCloses silence = new SilentCloses();
    private CacheStatus.State state = CacheStatus.State.STANDBY;
    private Connector.@Nullable Line channel;
    private @Nullable Holdings holdings;
    private @Nullable Transfer transfer;
    private Timers timers = Timers.DEFAULT;
    private Query query = Query.NONE;
    private Duration retryDelay = FIRST_RETRY;
    private String lastError = "";
    private int version;
    private int lastAgreedVersion = -1;
    private boolean agreed;
    private int session = NO_SESSION;
    private int transferSession;
    private int serial;
    private long confirmedNanos;
    private boolean notified;
    private int retriesAtOnce;
    private boolean answered;

    public RtrClient(Options options, Connector connector, Scheduler scheduler, Consumer<CacheStatus> listener) {
        this.options = options;
        this.connector = connector;
        this.scheduler = scheduler;
        this.listener = listener;
        this.nextAttempt = new Alarm(scheduler);
        this.expiry = new Alarm(scheduler);
        this.versionCheck = new Alarm(scheduler);
        this.stall = new Watchdog(scheduler, this::stalled);
        this.version = options.maxVersion();
    }

    /** Takes data from elsewhere if it has none, which counts until the first transfer or its expiry. */
    public void inherit(RpkiData data, Duration age, Timers itsTimers) {
        if (holdings != null) {
            report();
            return;
        }
        session = NO_SESSION;
        holdings = new Holdings(data, Map.of());
        timers = itsTimers;
        confirmedNanos = scheduler.nanos() - age.toNanos();
        expiry.set(timers.expire().minus(age), this::expired);
        report();
    }

    public void start() {
        if (state == CacheStatus.State.STANDBY) {
            state = CacheStatus.State.CONNECTING;
            connect();
            report();
        }
    }

    /** Disconnects and forgets the data. */
    public void stop() {
        disconnect();
        expiry.clear();
        holdings = null;
        session = NO_SESSION;
        state = CacheStatus.State.STANDBY;
        report();
    }

    private void connect() {
        PduFramer framer = new PduFramer();
        agreed = false;
        answered = false;
        stall.start(STALL);
        channel = connector.connect(new Connector.Events() {
            @Override
            public void connected() {
                ask();
            }

            @Override
            public void received(byte[] data) {
                Connector.Line current = channel;
                try {
                    framer.accept(data, pdu -> {
                        if (pdu.type() != Pdu.SERIAL_NOTIFY) { // a cache that only notifies still owes its answer
                            stall.feed();
                        }
                        handle(pdu);
                        return Objects.equals(channel, current);
                    });
                } catch (RtrException e) {
                    send(e.report(version));
                    session = NO_SESSION;
                    fail("sent " + e.describe(), false);
                }
            }

            @Override
            public void closed(String cause) {
                lost(cause);
            }
        });
    }

    private void ask() {
        nextAttempt.clear();
        notified = false;
        query = session == NO_SESSION ? Query.RESET : Query.SERIAL;
        PduWriter writer = new PduWriter(version);
        send((query == Query.RESET ? writer.bare(Pdu.RESET_QUERY, 0) : writer.serial(Pdu.SERIAL_QUERY, session, serial))
                .take());
        stall.start(STALL);
    }

    private void handle(Pdu pdu) throws RtrException {
        if (!answered && pdu.type() != Pdu.SERIAL_NOTIFY) {
            answered = true;
            if (query == Query.RESET && silence.doubtAnswer()) {
                startOver("it hung up on a higher version");
                return;
            }
        }
        if (pdu.type() == Pdu.ERROR_REPORT) {
            errorReported(pdu);
            return;
        }
        if (!agreed && (pdu.type() == Pdu.SERIAL_NOTIFY || !agree(pdu))) { // RFC 8210 section 7
            return;
        }
        if (pdu.version() != version) {
            throw pdu.fault(
                    ErrorCode.UNEXPECTED_VERSION, "version " + pdu.version() + " in a session of version " + version);
        }
        switch (pdu.type()) {
            case Pdu.SERIAL_NOTIFY -> notified(pdu);
            case Pdu.CACHE_RESPONSE -> responseBegins(pdu);
            case Pdu.END_OF_DATA -> responseEnds(pdu);
            case Pdu.CACHE_RESET -> {
                pdu.expectLength(Pdu.HEADER);
                expect(query == Query.SERIAL && transfer == null, pdu);
                session = NO_SESSION;
                ask();
            }
            default -> {
                expect(transfer != null || pdu.type() > Pdu.ASPA, pdu);
                if (transfer == null || !transfer.add(pdu)) {
                    throw pdu.fault(ErrorCode.UNSUPPORTED_PDU_TYPE, "type " + pdu.type() + " in version " + version);
                }
            }
        }
    }

    /** Returns false if the connection had to be given up. */
    private boolean agree(Pdu first) throws RtrException {
        if (first.version() > version || first.version() < options.minVersion()) {
            throw first.fault(
                    ErrorCode.UNSUPPORTED_VERSION, "it answered version " + version + " with " + first.version());
        }
        if (first.version() < version && query == Query.SERIAL) {
            restartWith(
                    first.version(),
                    "it now speaks version " + first.version()); // a serial is good in one version only
            return false;
        }
        version = first.version();
        agreed = true;
        return true;
    }

    private void notified(Pdu pdu) throws RtrException {
        pdu.expectLength(12);
        // Serials wrap (RFC 1982), so any other than ours is worth a query.
        if (query != Query.NONE) {
            notified = true;
        } else if (pdu.field() != session || pdu.i32(8) != serial) {
            session = pdu.field() == session ? session : NO_SESSION;
            ask();
        }
    }

    private void responseBegins(Pdu pdu) throws RtrException {
        pdu.expectLength(Pdu.HEADER);
        expect(query != Query.NONE && transfer == null, pdu);
        if (query == Query.SERIAL && pdu.field() != session) {
            startOver("it has a new session id");
        } else {
            transferSession = pdu.field();
            transfer = new Transfer(
                    holdings == null ? Holdings.NONE : holdings, query == Query.RESET, options.aspaLayout());
        }
    }

    private void responseEnds(Pdu pdu) throws RtrException {
        pdu.expectLength(version == 0 ? 12 : 24);
        expect(transfer != null && pdu.field() == transferSession, pdu);
        holdings = requireNonNull(transfer).finish(pdu);
        transfer = null;
        query = Query.NONE;
        session = transferSession;
        serial = pdu.i32(8);
        timers = version == 0 ? Timers.DEFAULT : Timers.read(pdu);
        lastAgreedVersion = version;
        confirmedNanos = scheduler.nanos();
        state = CacheStatus.State.SYNCED;
        retryDelay = FIRST_RETRY;
        retriesAtOnce = 0;
        stall.stop();
        expiry.set(timers.expire(), this::expired);
        nextAttempt.set(timers.refresh(), this::ask);
        silence.forgetAnswer();
        if (!versionCheck.isSet()) {
            silence.nextCheck().ifPresent(wait -> versionCheck.set(wait, () -> startOver("a higher version is tried")));
        }
        report();
        if (notified) {
            ask();
        }
    }

    private void errorReported(Pdu pdu) {
        String cause = "it reported " + pdu.describeError();
        if (pdu.field() == ErrorCode.NO_DATA_AVAILABLE.ordinal()) {
            // The connection stays, so that a Serial Notify can end the wait.
            transfer = null;
            query = Query.NONE;
            agreed |= pdu.version() == version;
            session = NO_SESSION;
            stall.stop();
            nextAttempt.set(backOff(timers.retry()), this::ask);
            down(cause);
        } else if (!agreed && (pdu.field() == ErrorCode.UNSUPPORTED_VERSION.ordinal() || pdu.version() < version)) {
            fallBack(Math.min(pdu.version(), version - 1), cause);
        } else if (pdu.field() == ErrorCode.CACHE_SHUTDOWN.ordinal() && version >= 2) {
            // The cache asks us to drop its data, but another needs time to take over.
            Duration untilDropped =
                    Duration.ofNanos(scheduler.nanos() - confirmedNanos).plus(SHUTDOWN_GRACE);
            if (holdings != null && untilDropped.compareTo(timers.expire()) < 0) {
                timers = new Timers(timers.refresh(), timers.retry(), untilDropped);
                expiry.set(SHUTDOWN_GRACE, this::expired);
            }
            session = NO_SESSION;
            fail(cause, false);
        } else if (query == Query.SERIAL && transfer == null) {
            startOver(cause); // the usual answer to a session id from before a restart
        } else {
            session = NO_SESSION;
            fail(cause, false);
        }
    }

    private void lost(String cause) {
        boolean silent = !agreed && query != Query.NONE;
        if (silent && query == Query.SERIAL) {
            startOver(cause); // how StayRTR may answer a session id from before its restart
        } else if (silent && version > options.minVersion()) {
            restartWith(silence.suggestLowerVersion() ? version - 1 : version, cause);
        } else {
            fail(cause, false);
        }
    }

    private void fallBack(int lower, String cause) {
        if (lower >= options.minVersion()) {
            restartWith(lower, cause);
        } else {
            session = NO_SESSION;
            fail(cause, false);
        }
    }

    /** Asks for all data at the highest version, since a cache that has restarted may also have been upgraded. */
    private void startOver(String cause) {
        silence.startOver();
        restartWith(options.maxVersion(), cause);
    }

    private void restartWith(int newVersion, String cause) {
        version = newVersion;
        session = NO_SESSION;
        fail(cause, retriesAtOnce++ < MAX_RETRIES_AT_ONCE);
    }

    private void stalled() {
        if (agreed && ErrorCode.TRANSPORT_FAILURE.existsIn(version)) {
            send(new PduWriter(version)
                    .error(ErrorCode.TRANSPORT_FAILURE, Bytes.EMPTY, "the transfer stalled")
                    .take());
        }
        fail("it was silent for " + STALL.toSeconds() + " s", false);
    }

    private void expired() {
        holdings = null;
        session = NO_SESSION;
        if (state == CacheStatus.State.STANDBY) {
            report();
        } else {
            fail("its data expired", false);
        }
    }

    private void fail(String cause, boolean retryAtOnce) {
        disconnect();
        if (retryAtOnce) {
            nextAttempt.set(Duration.ZERO, this::connect);
            return;
        }
        // A fallback lasts only as long as the session that it led to.
        if (session == NO_SESSION) {
            version = options.maxVersion();
            silence.startOver();
        }
        silence.forgetAnswer();
        retriesAtOnce = 0;
        nextAttempt.set(backOff(Collections.min(List.of(timers.retry(), LONGEST_RECONNECT))), this::connect);
        down(cause);
    }

    private Duration backOff(Duration longest) {
        Duration delay = Collections.min(List.of(retryDelay, longest));
        retryDelay = delay.multipliedBy(2);
        return delay;
    }

    private void down(String cause) {
        state = CacheStatus.State.DOWN;
        lastError = cause;
        report();
    }

    private void disconnect() {
        if (channel != null) {
            channel.close();
        }
        channel = null;
        transfer = null;
        query = Query.NONE;
        nextAttempt.clear();
        versionCheck.clear();
        stall.stop();
    }

    private void send(byte[] bytes) {
        if (channel != null && bytes.length > 0) {
            channel.send(bytes);
        }
    }

    private static void expect(boolean inPlace, Pdu pdu) throws RtrException {
        if (!inPlace) {
            throw pdu.fault(ErrorCode.CORRUPT_DATA, "a PDU of type " + pdu.type() + " is out of place");
        }
    }

    private void report() {
        listener.accept(new CacheStatus(
                state,
                lastAgreedVersion,
                Math.max(session, 0),
                Integer.toUnsignedLong(serial),
                holdings == null ? null : holdings.data(),
                Duration.ofNanos(holdings == null ? 0 : scheduler.nanos() - confirmedNanos),
                timers,
                lastError));
    }
}
