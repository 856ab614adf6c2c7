package org.pathseal.rtr.protocol;

import io.netty.channel.Channel;
import io.netty.channel.ChannelOption;
import io.netty.channel.EventLoopGroup;
import java.io.Closeable;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.LogBudget;
import org.pathseal.bgp.session.Scheduler;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.rtr.data.RpkiData;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves RPKI data to routers, at versions 0 to 2, from a thread of its own. */
public final class RtrCache implements Closeable {
    private static final Logger LOG = LoggerFactory.getLogger(RtrCache.class);
    private static final int MAX_ROUTERS = 1024;

    /**
     * What can change while routers stay connected.
     *
     * @param allow the addresses that may connect; empty allows all
     * @param notifyInterval the least time between two Serial Notifies to one router
     */
    public record Settings(List<Prefix> allow, Timers timers, Duration notifyInterval) {
        /** RFC 8210 section 8.2 allows one notify a minute. */
        public static final Settings DEFAULT = new Settings(List.of(), Timers.DEFAULT, Duration.ofMinutes(1));

        boolean allows(IpAddress address) {
            return allow.isEmpty() || allow.stream().anyMatch(range -> range.covers(Prefix.host(address)));
        }
    }

    private final EventLoopGroup loop = Sockets.newLoops("rtr-cache", 1);
    private final Set<RouterConnection> routers = ConcurrentHashMap.newKeySet();
    private final LogBudget refusals = new LogBudget();
    private final int firstSession = ThreadLocalRandom.current().nextInt(0x10000);
    private final Channel server;
    private volatile Settings settings;
    private volatile boolean suspended;
    private volatile @Nullable Edition edition;

    /**
     * Starts to listen. Routers get No Data Available until something is published.
     *
     * @throws BadInputException if the address cannot be bound
     */
    public RtrCache(Endpoint listen, Settings settings) {
        this.settings = settings;
        try {
            this.server = Sockets.listen(listen, loop, unused -> {}, this::accepted);
        } catch (BadInputException e) {
            loop.shutdownGracefully(0, 0, TimeUnit.SECONDS);
            throw e;
        }
    }

    /** One thread at a time may call this. */
    @SuppressWarnings("ReferenceEquality") // data is immutable, so the same object is the same edition
    public void publish(RpkiData data) {
        Edition current = edition;
        if (current == null || current.data() != data) {
            edition = current == null ? new Edition(0, data, List.of()) : current.next(data);
        }
        suspended = false;
        Scheduler.on(loop.next()).execute(() -> routers.forEach(RouterConnection::proceed));
    }

    /** Routers get No Data Available until the next publication, so they keep what they have or ask another cache. */
    public void suspend() {
        suspended = true;
    }

    public void configure(Settings newSettings) {
        settings = newSettings;
        routers.stream().filter(router -> !newSettings.allows(router.address())).forEach(RouterConnection::close);
    }

    public Endpoint address() {
        return Endpoint.of((InetSocketAddress) server.localAddress());
    }

    public int routerCount() {
        return routers.size();
    }

    Settings settings() {
        return settings;
    }

    @Nullable
    Edition edition() {
        return suspended ? null : edition;
    }

    /** RFC 8210 section 5.1: each version has its own. */
    int session(int version) {
        return (firstSession + version) & 0xffff;
    }

    private void accepted(Channel channel) {
        IpAddress address =
                Endpoint.of((InetSocketAddress) channel.remoteAddress()).address();
        loop.register(channel);
        if (!settings.allows(address) || routers.size() >= MAX_ROUTERS) {
            channel.close();
            if (refusals.allows()) {
                LOG.info(
                        "refused an RTR connection from {}: {}",
                        address,
                        settings.allows(address) ? "too many routers" : "not in rpki.serve.allow");
            }
            return;
        }
        RouterConnection router = new RouterConnection(this, channel, Scheduler.on(channel.eventLoop()));
        channel.config().setOption(ChannelOption.SO_KEEPALIVE, true);
        channel.pipeline().addLast(router);
        routers.add(router);
        channel.closeFuture().addListener(closed -> routers.remove(router));
    }

    @Override
    public void close() {
        loop.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }
}
