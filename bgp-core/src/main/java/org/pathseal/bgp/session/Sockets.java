package org.pathseal.bgp.session;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.channel.AdaptiveRecvByteBufAllocator;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.MultiThreadIoEventLoopGroup;
import io.netty.channel.epoll.Epoll;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.epoll.EpollSocketChannel;
import io.netty.channel.nio.NioIoHandler;
import io.netty.channel.socket.SocketProtocolFamily;
import io.netty.channel.socket.nio.NioServerSocketChannel;
import io.netty.channel.socket.nio.NioSocketChannel;
import io.netty.channel.unix.IntegerUnixChannelOption;
import io.netty.channel.unix.RawUnixChannelOption;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.spi.SelectorProvider;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** Netty's epoll transport where it loads, else NIO, and the Linux socket options that protect a session. */
public final class Sockets {
    private static final int MAX_TTL = 255;
    private static final int MD5_KEY_OCTETS = 216;
    private static final int READ_OCTETS = 16 << 10;
    private static final int CONNECT_TIMEOUT_MILLIS = 10_000;

    private Sockets() {}

    /** Created on first use, because these classes need the native library. */
    private static final class Linux {
        static final ChannelOption<Integer> TTL = new IntegerUnixChannelOption("IP_TTL", 0, 2);
        static final ChannelOption<Integer> MIN_TTL = new IntegerUnixChannelOption("IP_MINTTL", 0, 21);
        static final ChannelOption<Integer> HOPS = new IntegerUnixChannelOption("IPV6_UNICAST_HOPS", 41, 16);
        static final ChannelOption<Integer> MIN_HOPS = new IntegerUnixChannelOption("IPV6_MINHOPCOUNT", 41, 73);
        static final ChannelOption<Integer> SAVE_SYN = new IntegerUnixChannelOption("TCP_SAVE_SYN", 6, 27);
        static final ChannelOption<ByteBuffer> SAVED_SYN = new RawUnixChannelOption("TCP_SAVED_SYN", 6, 28, 512);
        static final ChannelOption<ByteBuffer> MD5 = new RawUnixChannelOption("TCP_MD5SIG_EXT", 6, 32, MD5_KEY_OCTETS);
    }

    static @Nullable String whyNotNative() {
        return Epoll.isAvailable()
                ? null
                : "Netty's epoll transport did not load (" + Text.cause(Epoll.unavailabilityCause()) + ")";
    }

    public static EventLoopGroup newLoops(String name, int threads) {
        return new MultiThreadIoEventLoopGroup(
                threads,
                new DefaultThreadFactory(name, true),
                Epoll.isAvailable() ? EpollIoHandler.newFactory() : NioIoHandler.newFactory());
    }

    /** Connects, and calls one of the last two later on the loop. If preparing the socket fails, nothing is sent. */
    public static void connect(
            Endpoint remote,
            @Nullable IpAddress local,
            EventLoop loop,
            Consumer<Channel> prepare,
            Consumer<Channel> connected,
            Consumer<String> failed) {
        Scheduler.on(loop).execute(() -> {
            Channel channel;
            try {
                channel = newClient(remote.address().family(), loop, prepare);
            } catch (RuntimeException e) {
                failed.accept(Text.cause(e));
                return;
            }
            channel.connect(remote.toSocketAddress(), local == null ? null : new Endpoint(local, 0).toSocketAddress())
                    .addListener(done -> {
                        if (done.isSuccess()) {
                            connected.accept(channel);
                        } else {
                            channel.close();
                            failed.accept(Text.cause(done.cause()));
                        }
                    });
        });
    }

    private static Channel newClient(Family family, EventLoop loop, Consumer<Channel> prepare) {
        Channel channel = Epoll.isAvailable()
                ? new EpollSocketChannel(protocol(family))
                : new NioSocketChannel(SelectorProvider.provider(), protocol(family));
        loop.register(channel);
        try {
            channel.config().setConnectTimeoutMillis(CONNECT_TIMEOUT_MILLIS);
            prepare.accept(channel);
            return channel;
        } catch (RuntimeException e) {
            channel.close();
            throw e;
        }
    }

    /** Binds a listening socket that gives each accepted channel, not yet registered, to the handler. */
    public static Channel listen(
            Endpoint endpoint, EventLoopGroup loops, Consumer<Channel> prepare, Consumer<Channel> accepted) {
        Channel server = null;
        try {
            SocketProtocolFamily protocol = protocol(endpoint.address().family());
            server = Epoll.isAvailable()
                    ? new EpollServerSocketChannel(protocol)
                    : new NioServerSocketChannel(SelectorProvider.provider(), protocol);
            server.config().setOption(ChannelOption.SO_REUSEADDR, true);
            server.pipeline().addLast(new Acceptor(accepted));
            loops.register(server).syncUninterruptibly();
            prepare.accept(server);
            ChannelFuture bound = server.bind(endpoint.toSocketAddress()).awaitUninterruptibly();
            if (bound.isSuccess()) {
                return server;
            }
            throw new IllegalStateException(Text.cause(bound.cause()));
        } catch (RuntimeException e) {
            if (server != null && server.isRegistered()) {
                server.close().awaitUninterruptibly();
            }
            throw new BadInputException("cannot listen on " + endpoint + ": " + Text.cause(e));
        }
    }

    /** A neighbour with TTL security must see 255 on our SYN-ACK, and we must be able to check its SYN. */
    static void prepareListener(Channel server, Family family) {
        if (Epoll.isAvailable()) {
            server.config().setOption(Linux.TTL, MAX_TTL);
            server.config().setOption(Linux.SAVE_SYN, 1);
            if (family == Family.IPV6) {
                server.config().setOption(Linux.HOPS, MAX_TTL);
            }
        }
    }

    static void prepareSession(Channel channel, Family family, Transport transport) {
        channel.config().setAutoRead(false);
        // A failed write must not close the socket over a NOTIFICATION that is still unread.
        channel.config().setAutoClose(false);
        // With a hold time of zero, nothing else finds a neighbour that has vanished.
        channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        channel.config().setOption(ChannelOption.TCP_NODELAY, true);
        channel.config().setRecvByteBufAllocator(new AdaptiveRecvByteBufAllocator(512, 2048, READ_OCTETS));
        if (transport.ttlSecurity()) {
            requireNative();
            channel.config().setOption(family == Family.IPV4 ? Linux.MIN_TTL : Linux.MIN_HOPS, minTtl(transport));
        }
        if (Epoll.isAvailable()) {
            channel.config()
                    .setOption(
                            family == Family.IPV4 ? Linux.TTL : Linux.HOPS,
                            transport.ttlSecurity() ? MAX_TTL : transport.hops());
        }
    }

    /** The kernel checks TTLs only after the accept, so the SYN is checked here (RFC 5082 section 3). */
    static boolean cameFromNearEnough(Channel accepted, Transport transport) {
        if (!transport.ttlSecurity()) {
            return true;
        }
        ByteBuffer header = accepted.config().getOption(Linux.SAVED_SYN).clear();
        int version = (header.get(0) & 0xff) >> 4;
        // No SYN is saved while the kernel answers with cookies; the later packets are still checked.
        return version == 0 || (header.get(version == 4 ? 8 : 7) & 0xff) >= minTtl(transport);
    }

    /** Sets the TCP-MD5 key for some addresses, or with an empty password removes it. The layout is Linux's tcp_md5sig. */
    public static void setPassword(Channel channel, Family socketFamily, Prefix addresses, String password) {
        requireNative();
        boolean v4Socket = socketFamily == Family.IPV4;
        IpAddress address = addresses.address();
        byte[] key = password.getBytes(UTF_8);
        ByteBuffer option = ByteBuffer.allocate(MD5_KEY_OCTETS).order(ByteOrder.nativeOrder());
        ByteSink octets = new ByteSink();
        (v4Socket || address.family() == Family.IPV6 ? address : address.mappedToV6()).writeTo(octets);
        option.putShort(0, (short) (v4Socket ? 2 : 10)).put(v4Socket ? 4 : 8, octets.toBytes());
        option.put(128, (byte) 1)
                .put(129, (byte) addresses.length())
                .putShort(130, (short) key.length)
                .put(136, key);
        channel.config().setOption(Linux.MD5, option);
    }

    /** Copies what was read out of Netty's buffer, and releases that. */
    public static byte[] drain(ByteBuf buffer) {
        byte[] data = new byte[buffer.readableBytes()];
        buffer.readBytes(data).release();
        return data;
    }

    private static int minTtl(Transport transport) {
        return MAX_TTL + 1 - transport.hops();
    }

    private static void requireNative() {
        if (!Epoll.isAvailable()) {
            throw new IllegalStateException(whyNotNative());
        }
    }

    private static SocketProtocolFamily protocol(Family family) {
        return family == Family.IPV4 ? SocketProtocolFamily.INET : SocketProtocolFamily.INET6;
    }
}
