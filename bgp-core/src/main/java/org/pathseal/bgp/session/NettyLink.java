package org.pathseal.bgp.session;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelFutureListener;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.DuplexChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A {@link Link} on a Netty channel. It keeps at most one buffer of routes in the channel, so keepalives pass them. */
final class NettyLink extends ChannelInboundHandlerAdapter implements Link {
    private static final Logger LOG = LoggerFactory.getLogger(NettyLink.class);
    private static final int WRITE_OCTETS = 64 << 10;
    /** After this many writes, the loop's other sessions get a turn. */
    private static final int WRITES_PER_TURN = 4;

    private static final int LINGER_SECONDS = 2;

    private final Channel channel;
    private final Scheduler scheduler;
    private final Outbox outbox = new Outbox(this::wake);
    private final AtomicBoolean awake = new AtomicBoolean();
    private final ChannelFutureListener onWritten = this::written;
    private @Nullable Connection connection;
    private @Nullable ChannelFuture lastMessage;
    private int unfinishedWrites;
    private boolean draining;

    NettyLink(Channel channel) {
        this.channel = channel;
        this.scheduler = Scheduler.on(channel.eventLoop());
        channel.pipeline().addLast(this);
    }

    @Override
    public Endpoint local() {
        return Endpoint.of((InetSocketAddress) channel.localAddress());
    }

    @Override
    public Endpoint remote() {
        return Endpoint.of((InetSocketAddress) channel.remoteAddress());
    }

    @Override
    public void attach(Connection newConnection) {
        connection = newConnection;
        setReading(true);
    }

    @Override
    public void send(byte[] message) {
        lastMessage = write(Unpooled.wrappedBuffer(message));
    }

    @Override
    public boolean isBlocked() {
        return lastMessage != null && !lastMessage.isDone();
    }

    @Override
    public Outbox outbox() {
        return outbox;
    }

    @Override
    public void setReading(boolean reading) {
        channel.config().setAutoRead(reading);
    }

    /** Closing with input unread would send a reset, which can overtake the NOTIFICATION. So the peer closes first. */
    @Override
    public void close(byte[] farewell) {
        connection = null;
        outbox.close();
        if (farewell.length == 0 || !channel.isActive()) {
            channel.close();
            return;
        }
        setReading(true);
        channel.writeAndFlush(Unpooled.wrappedBuffer(farewell))
                .addListener(done -> ((DuplexChannel) channel).shutdownOutput());
        Runnable cancel = scheduler.schedule(TimeUnit.SECONDS.toNanos(LINGER_SECONDS), channel::close);
        channel.closeFuture().addListener(closed -> cancel.run());
    }

    private void wake() {
        if (awake.compareAndSet(false, true)) {
            scheduler.execute(() -> {
                awake.set(false);
                drain();
            });
        }
    }

    private void drain() {
        draining = true;
        for (int turn = 0; turn < WRITES_PER_TURN && unfinishedWrites == 0 && outbox.isOpen(); turn++) {
            Parcel next = outbox.peek();
            if (next == null) {
                break;
            }
            ByteBuf buffer =
                    channel.alloc().ioBuffer(Math.max(next.capacity(), (int) Math.min(WRITE_OCTETS, outbox.waiting())));
            while (next != null && next.capacity() <= buffer.writableBytes()) {
                next.writeTo(buffer);
                outbox.remove();
                next = outbox.peek();
            }
            write(buffer);
        }
        draining = false;
        wakeIfWorkWaits();
    }

    private void wakeIfWorkWaits() {
        if (!draining && unfinishedWrites == 0 && outbox.isOpen() && outbox.peek() != null) {
            wake();
        }
    }

    private ChannelFuture write(ByteBuf buffer) {
        unfinishedWrites++;
        return channel.writeAndFlush(buffer).addListener(onWritten);
    }

    private void written(ChannelFuture write) {
        unfinishedWrites--;
        if (!write.isSuccess()) {
            // Reading comes first: the neighbour may have said why it closed, and that decides what becomes of its
            // routes.
            setReading(true);
            scheduler.schedule(TimeUnit.SECONDS.toNanos(1), () -> lost(Text.cause(write.cause())));
        } else if (connection != null) {
            connection.sent();
            wakeIfWorkWaits();
        }
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object message) {
        byte[] data = Sockets.drain((ByteBuf) message);
        if (connection != null) {
            connection.received(data);
        }
    }

    @Override
    public void channelInactive(ChannelHandlerContext context) {
        lost("it closed the connection");
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        if (cause instanceof IOException || connection == null) {
            lost(Text.cause(cause));
        } else {
            LOG.error("a fault in Pathseal ends the connection with {}", channel.remoteAddress(), cause);
            connection.fail(Notification.CEASE, "internal error");
        }
    }

    private void lost(String cause) {
        if (connection != null) {
            connection.lost(cause);
        }
        channel.close();
    }
}
