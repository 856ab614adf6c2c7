package org.pathseal.telemetry.mrt;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Instant;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.pipeline.SessionWatcher;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.input.HeapShare;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes what neighbours send as BGP4MP records (RFC 6396 section 4.4, RFC 8050 section 3). The RIB thread only queues
 * the messages; what a slow or full disk cannot take is counted as lost.
 */
final class UpdateLog implements SessionWatcher {
    private static final Logger LOG = LoggerFactory.getLogger(UpdateLog.class);
    private static final long MAX_QUEUED_OCTETS = Math.min(64 << 20, HeapShare.part(16));
    private static final int ENTRY_OCTETS = 64;
    private static final int BGP4MP = 16;
    private static final int MESSAGE = 1;
    private static final int MESSAGE_AS4 = 4;
    private static final int STATE_CHANGE_AS4 = 5;
    private static final int MESSAGE_ADD_PATH = 8;
    private static final int MESSAGE_AS4_ADD_PATH = 9;
    private static final int OPEN_CONFIRM_TO_ESTABLISHED = 5 << 16 | 6;
    private static final int ESTABLISHED_TO_IDLE = 6 << 16 | 1;

    /** Messages, or if there are none, a change of state. */
    private record Entry(Instant time, Session session, byte[] messages, int states) {}

    private final BlockingQueue<Entry> queue = new LinkedBlockingQueue<>();
    private final AtomicLong queuedOctets = new AtomicLong();
    private final MrtSettings settings;
    private final Clock clock;
    private final LongAdder lost;
    private final ByteSink body = new ByteSink(1 << 12);
    private @Nullable OutputStream out;
    private volatile @Nullable Path file;
    private volatile String error = "";
    private long period;
    private long written;
    private long unflushed;
    private long retryAtNanos = System.nanoTime();

    UpdateLog(MrtSettings settings, Clock clock, LongAdder lost) {
        this.settings = settings;
        this.clock = clock;
        this.lost = lost;
    }

    @Nullable
    Path file() {
        return file;
    }

    String error() {
        return error;
    }

    @Override
    public void up(Session session) {
        add(session, Bytes.EMPTY, OPEN_CONFIRM_TO_ESTABLISHED);
    }

    @Override
    public void received(Session session, byte[] messages) {
        add(session, messages, 0);
    }

    @Override
    public void endOfRib(Session session, Family family) {
        add(session, Messages.endOfRib(family), 0);
    }

    @Override
    public void down(Session session) {
        add(session, Bytes.EMPTY, ESTABLISHED_TO_IDLE);
    }

    private void add(Session session, byte[] messages, int states) {
        if (queuedOctets.get() > MAX_QUEUED_OCTETS) {
            lost.add(records(messages));
        } else {
            queuedOctets.addAndGet(ENTRY_OCTETS + messages.length);
            queue.add(new Entry(clock.instant(), session, messages, states));
        }
    }

    private static int records(byte[] messages) {
        int count = 0;
        for (int at = 0; at < messages.length; at += Messages.length(messages, at)) {
            count++;
        }
        return Math.max(1, count);
    }

    /** Runs on the log's own thread, until it is told to stop and has written what was queued. */
    void run(BooleanSupplier stopping) {
        try {
            while (!stopping.getAsBoolean() || !queue.isEmpty()) {
                Entry entry = queue.poll(200, TimeUnit.MILLISECONDS);
                if (entry != null) {
                    queuedOctets.addAndGet(-ENTRY_OCTETS - entry.messages().length);
                    store(entry);
                } else if (MrtFiles.period(clock.instant(), settings.rotateEvery()) != period) {
                    closeFile();
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } finally {
            closeFile();
        }
    }

    /** After a failure the next records go to a new file, since this one may end in half a record. */
    private void store(Entry entry) {
        if (System.nanoTime() - retryAtNanos < 0) {
            lost.add(records(entry.messages()));
            return;
        }
        unflushed += records(entry.messages());
        try {
            OutputStream open = fileFor(entry.time());
            write(entry, open);
            if (queue.isEmpty()) {
                open.flush();
                unflushed = 0;
                error = "";
            }
        } catch (IOException e) {
            failed(e);
            closeFile();
        }
    }

    private void failed(IOException cause) {
        if (error.isEmpty()) {
            LOG.warn("cannot write the MRT update log in {}: {}", settings.directory(), Text.cause(cause));
        }
        error = Text.cause(cause);
        lost.add(unflushed);
        unflushed = 0;
        retryAtNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(5);
    }

    private OutputStream fileFor(Instant time) throws IOException {
        if (MrtFiles.period(time, settings.rotateEvery()) != period || written >= settings.rotateOctets()) {
            closeFile();
        }
        if (out == null) {
            Path next = MrtFiles.fresh(settings.directory(), "updates", time, ".mrt");
            out = new BufferedOutputStream(Files.newOutputStream(next, StandardOpenOption.CREATE_NEW), 1 << 16);
            file = next;
            period = MrtFiles.period(time, settings.rotateEvery());
            written = 0;
        }
        return out;
    }

    private void closeFile() {
        OutputStream open = out;
        out = null;
        file = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (IOException e) {
            failed(e);
        }
    }

    private void write(Entry entry, OutputStream open) throws IOException {
        Dialect dialect = entry.session().negotiated().inbound();
        byte[] messages = entry.messages();
        if (messages.length == 0) {
            begin(entry.session().peer(), true).i32(entry.states());
            end(entry, STATE_CHANGE_AS4, open);
        }
        for (int at = 0; at < messages.length; at += Messages.length(messages, at)) {
            boolean addPath = !dialect.addPath().isEmpty() && dialect.addPath().contains(familyOf(messages, at));
            begin(entry.session().peer(), dialect.fourOctetAs()).bytes(messages, at, Messages.length(messages, at));
            end(
                    entry,
                    dialect.fourOctetAs()
                            ? (addPath ? MESSAGE_AS4_ADD_PATH : MESSAGE_AS4)
                            : (addPath ? MESSAGE_ADD_PATH : MESSAGE),
                    open);
        }
    }

    private ByteSink begin(Peer peer, boolean fourOctetAs) {
        body.clear();
        if (fourOctetAs) {
            body.i32(peer.asn()).i32(peer.localAsn());
        } else {
            body.u16(peer.asn()).u16(Asn.fitsTwoOctets(peer.localAsn()) ? peer.localAsn() : Asn.TRANS);
        }
        peer.address().writeTo(body.u16(0).u16(peer.address().family().afi()));
        peer.localAddress().writeTo(body);
        return body;
    }

    private void end(Entry entry, int subtype, OutputStream open) throws IOException {
        MrtFiles.writeRecord(open, entry.time().getEpochSecond(), BGP4MP, subtype, body);
        written += 12 + body.size();
    }

    /** ADD-PATH is agreed for each family, and a record has one subtype. The message may be malformed. */
    private static Family familyOf(byte[] bytes, int start) {
        int end = start + Messages.length(bytes, start);
        int lengthAt = start + Messages.HEADER + 2 + Bytes.u16(bytes, start + Messages.HEADER);
        int listEnd = lengthAt + 2 > end ? 0 : Math.min(end, lengthAt + 2 + Bytes.u16(bytes, lengthAt));
        for (int at = lengthAt + 2; at + 6 <= listEnd; at = Attribute.end(bytes, at)) {
            boolean multiprotocol = bytes[at + 1] == Attribute.MP_REACH_NLRI.code()
                    || bytes[at + 1] == Attribute.MP_UNREACH_NLRI.code();
            if (multiprotocol && Bytes.u16(bytes, Attribute.valueStart(bytes, at)) == Family.IPV6.afi()) {
                return Family.IPV6;
            }
        }
        return Family.IPV4;
    }
}
