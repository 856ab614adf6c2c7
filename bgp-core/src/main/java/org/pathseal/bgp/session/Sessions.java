package org.pathseal.bgp.session;

import static java.util.Objects.requireNonNull;

import io.netty.channel.Channel;
import io.netty.channel.ChannelException;
import io.netty.channel.EventLoop;
import io.netty.channel.EventLoopGroup;
import io.netty.channel.group.ChannelGroup;
import io.netty.channel.group.DefaultChannelGroup;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * All neighbours and the sockets that reach them. Each neighbour lives on one event loop, with both connections of a
 * collision. One thread at a time may call the methods that change something; they wait for the loops.
 */
public final class Sessions implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Sessions.class);

    private final EventLoopGroup group;
    private final List<EventLoop> loops = new ArrayList<>();
    private final SessionListener listener;
    private final BooleanSupplier restarting;
    private final Listeners listeners;
    private final ChannelGroup channels;
    private final Map<IpAddress, Neighbor> neighbors = new ConcurrentHashMap<>();
    private final Neighbor.Host host = new Host();
    private final LogBudget strangers = new LogBudget();
    /** The ranges that may connect, longest first. */
    private volatile List<SessionSettings> ranges = List.of();

    public Sessions(int threads, SessionListener listener, BooleanSupplier restarting) {
        this.group = Sockets.newLoops("bgp-io", threads);
        group.forEach(loop -> loops.add((EventLoop) loop));
        this.listener = listener;
        this.restarting = restarting;
        this.listeners = new Listeners(group, this::accepted);
        this.channels = new DefaultChannelGroup(group.next());
    }

    /**
     * Moves to new settings. The step in between runs when the sessions that cannot stay are gone and no new one has
     * started, which is the moment for the routing policy to change.
     *
     * @throws BadInputException if a socket cannot be set up, in which case nothing has changed
     */
    public void apply(List<Endpoint> listen, List<SessionSettings> entries, Runnable inBetween) {
        listeners.apply(
                listen,
                entries.stream()
                        .filter(entry -> !entry.transport().password().isEmpty())
                        .collect(Collectors.toMap(
                                SessionSettings::addresses,
                                entry -> entry.transport().password())));
        Map<Prefix, SessionSettings> byAddresses =
                entries.stream().collect(Collectors.toMap(SessionSettings::addresses, entry -> entry));
        List<SessionSettings> newRanges = entries.stream()
                .filter(SessionSettings::isRange)
                .sorted(Comparator.comparingInt(entry -> -entry.addresses().length()))
                .toList();
        ranges = List.of();
        Map<Neighbor, SessionSettings> staying = new ConcurrentHashMap<>();
        Set<Neighbor> toEnable = ConcurrentHashMap.newKeySet();
        onEach(neighbor -> {
            SessionSettings old = neighbor.settings();
            SessionSettings next =
                    byAddresses.getOrDefault(Prefix.host(neighbor.address()), rangeOf(neighbor.address(), newRanges));
            if (next == null || (old.isRange() && old.needsReset(next)) || next.isRange() != old.isRange()) {
                neighbor.disable(next == null ? Notification.DECONFIGURED : Notification.RECONFIGURED, "removed");
                neighbors.remove(neighbor.address(), neighbor);
                return;
            }
            staying.put(neighbor, next);
            if (old.conduct().enabled() && !next.conduct().enabled()) {
                neighbor.disable(Notification.SHUTDOWN, "disabled");
            } else if (old.needsReset(next) && !neighbor.isKeptDown()) {
                neighbor.disable(Notification.RECONFIGURED, "reconfigured");
                toEnable.add(neighbor);
            } else if (next.conduct().enabled() && !old.conduct().enabled()) {
                toEnable.add(neighbor);
            }
        });
        inBetween.run();
        for (SessionSettings entry : entries) {
            IpAddress address = entry.addresses().address();
            if (!entry.isRange() && !neighbors.containsKey(address)) {
                Neighbor added = create(address, entry);
                staying.put(added, entry);
                if (entry.conduct().enabled()) {
                    toEnable.add(added);
                }
                neighbors.put(address, added);
            }
        }
        onEach(neighbor -> {
            neighbor.configure(requireNonNull(staying.get(neighbor)));
            if (toEnable.contains(neighbor)) {
                neighbor.enable();
            }
        });
        ranges = newRanges;
    }

    public List<Endpoint> listening() {
        return listeners.bound();
    }

    /** Any thread may call this; it waits for nothing. */
    public List<NeighborStatus> statuses() {
        return neighbors.values().stream().map(Neighbor::status).toList();
    }

    public void enable(IpAddress address) {
        on(address, Neighbor::enable);
    }

    public void disable(IpAddress address, String message) {
        Notification notification = Notification.SHUTDOWN.saying(message);
        on(address, neighbor -> neighbor.disable(notification, "disabled"));
    }

    public void reset(IpAddress address, String message) {
        Notification notification = Notification.RESET.saying(message);
        on(address, neighbor -> neighbor.reset(notification));
    }

    /** Asks a neighbour for its routes again. Returns why that is not possible, or empty. */
    public String requestRefresh(IpAddress address) {
        AtomicReference<String> obstacle = new AtomicReference<>("it is gone");
        on(address, neighbor -> obstacle.set(neighbor.requestRefresh()));
        return String.valueOf(obstacle.get());
    }

    @Override
    public void close() {
        listeners.apply(List.of(), Map.of());
        ranges = List.of();
        onEach(Neighbor::leave);
        channels.newCloseFuture().awaitUninterruptibly(1, TimeUnit.SECONDS);
        group.shutdownGracefully(0, 1, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private static @Nullable SessionSettings rangeOf(IpAddress address, List<SessionSettings> ranges) {
        return ranges.stream()
                .filter(range -> range.addresses().covers(Prefix.host(address)))
                .findFirst()
                .orElse(null);
    }

    private Neighbor create(IpAddress address, SessionSettings settings) {
        return new Neighbor(address, settings, Scheduler.on(loopOf(address)), host, listener);
    }

    /** An address always has the same loop, so the reports of its successive sessions stay in order. */
    private EventLoop loopOf(IpAddress address) {
        return loops.get(Math.floorMod(address.v4Bits() + address.low(), loops.size()));
    }

    private void on(IpAddress address, Consumer<Neighbor> action) {
        Runnable task = () -> Optional.ofNullable(neighbors.get(address)).ifPresent(action);
        loopOf(address).submit(task).syncUninterruptibly();
    }

    private void onEach(Consumer<Neighbor> action) {
        for (EventLoop loop : loops) {
            Runnable task = () -> neighbors.values().stream()
                    .filter(neighbor -> loopOf(neighbor.address()).inEventLoop())
                    .toList()
                    .forEach(action);
            loop.submit(task).syncUninterruptibly();
        }
    }

    private void accepted(Channel channel) {
        IpAddress address =
                Endpoint.of((InetSocketAddress) channel.remoteAddress()).address();
        channel.config().setAutoRead(false);
        loopOf(address).register(channel).addListener(registered -> {
            String refusal;
            try {
                refusal = registered.isSuccess() ? admit(channel, address) : Text.cause(registered.cause());
            } catch (ChannelException e) {
                refusal = Text.cause(e);
            }
            if (refusal != null) {
                channel.close();
                if (strangers.allows()) {
                    LOG.info("refused a connection from {}: {}", address, refusal);
                }
            }
        });
    }

    /** Returns why the connection is refused, or null. */
    private @Nullable String admit(Channel channel, IpAddress address) {
        Neighbor neighbor = neighbors.get(address);
        SessionSettings settings = neighbor != null ? neighbor.settings() : rangeOf(address, ranges);
        if (settings == null) {
            return "it is not a configured neighbor";
        }
        Sockets.prepareSession(channel, address.family(), settings.transport());
        if (!Sockets.cameFromNearEnough(channel, settings.transport())) {
            return "its TTL is too low for ttl-security";
        }
        if (neighbor == null) {
            long connected = neighbors.values().stream()
                    .filter(other -> other.settings().addresses().equals(settings.addresses()))
                    .count();
            if (!settings.conduct().enabled() || connected >= settings.conduct().maxSessions()) {
                return "the range " + settings.name() + " is disabled or has reached max-sessions";
            }
            neighbor = create(address, settings);
            neighbor.enable();
            neighbors.put(address, neighbor);
        }
        channels.add(channel);
        neighbor.accept(new NettyLink(channel));
        return null;
    }

    private final class Host implements Neighbor.Host {
        @Override
        public void dial(Neighbor neighbor, Consumer<Link> connected, Consumer<String> failed) {
            IpAddress address = neighbor.address();
            Transport transport = neighbor.settings().transport();
            IpAddress local = transport.localAddress();
            Consumer<Channel> prepare = channel -> {
                Sockets.prepareSession(channel, address.family(), transport);
                if (!transport.password().isEmpty()) {
                    Sockets.setPassword(channel, address.family(), Prefix.host(address), transport.password());
                }
            };
            Consumer<Channel> link = channel -> {
                channels.add(channel);
                connected.accept(new NettyLink(channel));
            };
            Sockets.connect(new Endpoint(address, transport.port()), local, loopOf(address), prepare, link, failed);
        }

        @Override
        public boolean isRestarting() {
            return restarting.getAsBoolean();
        }

        @Override
        public void retire(Neighbor neighbor) {
            neighbors.remove(neighbor.address(), neighbor);
        }
    }
}
