package org.pathseal.bgp.session;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Passes on the connections that a listening socket accepts. */
final class Acceptor extends ChannelInboundHandlerAdapter {
    private static final Logger LOG = LoggerFactory.getLogger(Acceptor.class);

    private final Consumer<Channel> accepted;

    Acceptor(Consumer<Channel> accepted) {
        this.accepted = accepted;
    }

    @Override
    public void channelRead(ChannelHandlerContext context, Object channel) {
        accepted.accept((Channel) channel);
    }

    /** Out of descriptors, accept fails at once and for ever, so it rests before it tries again. */
    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
        Channel server = context.channel();
        LOG.warn("cannot accept a connection on {}: {}", server.localAddress(), Text.cause(cause));
        server.config().setAutoRead(false);
        server.eventLoop().schedule(() -> server.config().setAutoRead(true), 1, TimeUnit.SECONDS);
    }
}
