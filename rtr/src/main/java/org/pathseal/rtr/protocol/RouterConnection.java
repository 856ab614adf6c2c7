package org.pathseal.rtr.protocol;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.Alarm;
import org.pathseal.bgp.session.LogBudget;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgp.session.Watchdog;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The cache's end of one router's connection. A response is encoded as the socket takes it, so a slow router costs one
 * buffer, and the edition that it is being sent.
 */
final class RouterConnection extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(RouterConnection.class);
    private static final LogBudget LOG_BUDGET = new LogBudget();
    private static final int WRITE_OCTETS = 32 << 10;
    private static final Duration STALL = Duration.ofMinutes(2);
    /** A response keeps its edition in memory, so it may not trickle for ever. */
    private static final Duration LONGEST_RESPONSE = Duration.ofMinutes(10);

    private static final int MAX_WAITING_QUERIES = 16;

    private final RtrCache cache;
    private final Channel channel;
    private final PduFramer framer = new PduFramer();
    private final Queue<Pdu> queries = new ArrayDeque<>();
    private final Alarm notifyPause;
    private final Alarm deadline;
    private final Watchdog stall;
    private int version = -1;
    private boolean writing;
    /** The newest edition that the router has been sent or told about. */
    private @Nullable Integer knownSerial;

    RouterConnection(RtrCache cache, Channel channel, Scheduler scheduler) {
        this.cache = cache;
        this.channel = channel;
        this.notifyPause = new Alarm(scheduler);
        this.deadline = new Alarm(scheduler);
        this.stall = new Watchdog(scheduler, channel::close);
        stall.start(STALL);
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        try {
            framer.accept(Sockets.drain((ByteBuf) message), this::enqueue);
            proceed();
        } catch (RtrException e) {
            if (LOG_BUDGET.allows()) {
                LOG.info("RTR router {}: sent {}", channel.remoteAddress(), e.describe());
            }
            channel.writeAndFlush(Unpooled.wrappedBuffer(e.report(version < 0 ? Pdu.MAX_VERSION : version)));
            channel.close();
        }
    }

    private boolean enqueue(Pdu pdu) throws RtrException {
        if (pdu.type() == Pdu.ERROR_REPORT) {
            if (LOG_BUDGET.allows()) {
                LOG.info("RTR router {}: it reported {}", channel.remoteAddress(), pdu.describeError());
            }
            channel.close();
            return false;
        }
        if (version < 0 ? pdu.version() > Pdu.MAX_VERSION : pdu.version() != version) {
            throw pdu.fault(
                    version < 0 ? ErrorCode.UNSUPPORTED_VERSION : ErrorCode.UNEXPECTED_VERSION,
                    "version " + pdu.version());
        }
        version = pdu.version();
        if (pdu.type() != Pdu.SERIAL_QUERY && pdu.type() != Pdu.RESET_QUERY) {
            boolean known = pdu.type() <= Pdu.ASPA && pdu.type() != 5;
            throw pdu.fault(known ? ErrorCode.INVALID_REQUEST : ErrorCode.UNSUPPORTED_PDU_TYPE, "type " + pdu.type());
        }
        pdu.expectLength(pdu.type() == Pdu.SERIAL_QUERY ? 12 : Pdu.HEADER);
        if (queries.size() == MAX_WAITING_QUERIES) {
            throw pdu.fault(ErrorCode.INVALID_REQUEST, "too many queries without reading the answers");
        }
        return queries.add(new Pdu(pdu.slice(0, pdu.length()), 0));
    }

    /** Answers the next query, or else tells the router of a newer edition. */
    void proceed() {
        Edition edition = cache.edition();
        if (writing || version < 0 || !channel.isActive()) {
            return;
        }
        if (!queries.isEmpty()) {
            answer(queries.remove(), edition);
        } else if (edition != null && !Objects.equals(knownSerial, edition.serial()) && !notifyPause.isSet()) {
            knownSerial = edition.serial();
            notifyPause.set(cache.settings().notifyInterval(), this::proceed);
            write(
                    new PduWriter(version).serial(Pdu.SERIAL_NOTIFY, cache.session(version), edition.serial()),
                    this::proceed);
        }
    }

    private void answer(Pdu query, @Nullable Edition edition) {
        PduWriter out = new PduWriter(version);
        if (edition == null) {
            write(out.error(ErrorCode.NO_DATA_AVAILABLE, query.bytes(), "no RPKI data is loaded"), this::proceed);
            return;
        }
        knownSerial = edition.serial();
        // A session id from before our restart gets a Cache Reset, not an error, so the router keeps its data
        // meanwhile.
        Optional<Delta> delta = query.type() == Pdu.RESET_QUERY
                ? Optional.of(edition.everything())
                : query.field() == cache.session(version) ? edition.since(query.i32(8)) : Optional.empty();
        if (delta.isEmpty()) {
            write(out.bare(Pdu.CACHE_RESET, 0), this::proceed);
        } else {
            deadline.set(LONGEST_RESPONSE, this::close);
            stream(
                    out.bare(Pdu.CACHE_RESPONSE, cache.session(version)),
                    new Payload(delta.get(), edition.data(), version),
                    edition.serial());
        }
    }

    private void stream(PduWriter out, Payload payload, int serial) {
        if (payload.writeSome(out, WRITE_OCTETS)) {
            write(out, () -> stream(out, payload, serial));
        } else {
            deadline.clear();
            write(out.endOfData(cache.session(version), serial, cache.settings().timers()), this::proceed);
        }
    }

    private void write(PduWriter out, Runnable then) {
        writing = true;
        stall.start(STALL);
        channel.writeAndFlush(Unpooled.wrappedBuffer(out.take())).addListener(done -> {
            stall.stop();
            if (done.isSuccess()) {
                Scheduler.on(channel.eventLoop()).execute(() -> {
                    writing = false;
                    then.run();
                });
            }
        });
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        stall.stop();
        notifyPause.clear();
        deadline.clear();
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        channel.close();
    }

    void close() {
        channel.close();
    }

    IpAddress address() {
        return Endpoint.of((InetSocketAddress) channel.remoteAddress()).address();
    }
}
