package org.pathseal.rtr.transport;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.Text;
import org.pathseal.rtr.protocol.Connector;

/** Reaches a cache over TCP, with TCP-MD5 if there is a password, and under any layer that is added to each socket. */
final class TcpConnector implements Connector {
    private final String host;
    private final int port;
    private final String password;
    private final Consumer<Channel> layer;
    private final EventLoop loop;
    private final Executor resolver;
    private int attempts;

    /** Names are looked up on the resolver, which may block, and again for each connection. */
    TcpConnector(String host, int port, String password, Consumer<Channel> layer, EventLoop loop, Executor resolver) {
        this.layer = layer;
        this.host = host;
        this.port = port;
        this.password = password;
        this.loop = loop;
        this.resolver = resolver;
    }

    @Override
    public Connector.Line connect(Events events) {
        Attempt attempt = new Attempt(events);
        int number = attempts++;
        resolver.execute(() -> {
            try {
                // A name with several addresses gets each in turn.
                InetAddress[] addresses = InetAddress.getAllByName(host);
                dial(IpAddress.of(addresses[Math.floorMod(number, addresses.length)]), attempt);
            } catch (UnknownHostException e) {
                Scheduler.on(loop).execute(() -> attempt.end("cannot resolve its name"));
            }
        });
        return attempt;
    }

    private void dial(IpAddress address, Attempt attempt) {
        Consumer<Channel> prepare = socket -> {
            socket.config().setOption(ChannelOption.SO_KEEPALIVE, true); // RFC 8210 section 9
            if (!password.isEmpty()) {
                Sockets.setPassword(socket, address.family(), Prefix.host(address), password);
            }
            layer.accept(socket);
            socket.pipeline().addLast(attempt);
        };
        Sockets.connect(
                new Endpoint(address, port),
                null,
                loop,
                prepare,
                attempt::opened,
                cause -> attempt.end("cannot connect: " + cause));
    }

    private static final class Attempt extends ChannelInboundHandlerAdapter implements Connector.Line {
        private final Events events;
        private @Nullable Channel socket;
        private boolean over;

        Attempt(Events events) {
            this.events = events;
        }

        void opened(Channel connected) {
            socket = connected;
            if (over) {
                connected.close();
            } else {
                events.connected();
            }
        }

        void end(String cause) {
            if (!over) {
                close();
                events.closed(cause);
            }
        }

        @Override
        public void send(byte[] bytes) {
            requireNonNull(socket).writeAndFlush(Unpooled.wrappedBuffer(bytes));
        }

        @Override
        public void close() {
            over = true;
            if (socket != null) {
                socket.close();
            }
        }

        @Override
        public void channelRead(ChannelHandlerContext context, Object message) {
            byte[] data = Sockets.drain((ByteBuf) message);
            if (!over) {
                events.received(data);
            }
        }

        @Override
        public void channelInactive(ChannelHandlerContext context) {
            end("it closed the connection");
        }

        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            end(Text.cause(cause));
        }
    }
}
