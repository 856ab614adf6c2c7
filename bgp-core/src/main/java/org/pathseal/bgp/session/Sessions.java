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
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Family;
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
    private final Set<IpAddress> disabled = ConcurrentHashMap.newKeySet();
    private final Neighbor.Host host = new Host();
    private final LogBudget strangers = new LogBudget();
    /** The ranges that may connect, longest first. */
    private volatile List<SessionSettings> ranges = List.of();
    /** Not done while {@link #apply} runs. */
    private volatile CompletableFuture<Void> applied = CompletableFuture.completedFuture(null);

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
        // A connection that comes meanwhile waits, since it would otherwise meet a list of neighbours that is half
        // made.
        CompletableFuture<Void> done = new CompletableFuture<>();
        applied = done;
        listeners.setAccepting(false);
        try {
            change(listen, entries, inBetween);
        } finally {
            done.complete(null);
            listeners.setAccepting(true);
        }
    }

    private void change(List<Endpoint> listen, List<SessionSettings> entries, Runnable inBetween) {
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
        Function<IpAddress, @Nullable SessionSettings> entryOf =
                address -> byAddresses.getOrDefault(Prefix.host(address), rangeOf(address, newRanges));
        Map<Neighbor, SessionSettings> staying = new ConcurrentHashMap<>();
        Set<Neighbor> toEnable = ConcurrentHashMap.newKeySet();
        onEach(neighbor -> {
            SessionSettings old = neighbor.settings();
            SessionSettings next = entryOf.apply(neighbor.address());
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
                disabled.remove(neighbor.address());
                toEnable.add(neighbor);
            }
        });
        inBetween.run();
        disabled.removeIf(address -> entryOf.apply(address) == null);
        // A disabled host of a range is listed although it is not connected, so that it can be enabled.
        Stream<IpAddress> hosts = entries.stream()
                .filter(entry -> !entry.isRange())
                .map(entry -> entry.addresses().address());
        for (IpAddress address : Stream.concat(hosts, disabled.stream()).toList()) {
            SessionSettings entry = entryOf.apply(address);
            if (entry != null && !neighbors.containsKey(address)) {
                Neighbor added = create(address, entry);
                staying.put(added, entry);
                if (entry.conduct().enabled() && !disabled.contains(address)) {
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

    /** The neighbours whose routes the table may hold, stale ones included. Any thread may call this. */
    public Set<IpAddress> withRoutes() {
        return neighbors.values().stream()
                .filter(Neighbor::hasRoutes)
                .map(Neighbor::address)
                .collect(Collectors.toSet());
    }

    /** The neighbours that {@link #disable} keeps down, and not the configuration. Any thread may call this. */
    public Set<IpAddress> disabled() {
        return Set.copyOf(disabled);
    }

    /** Has these neighbours start as if {@link #disable} had been called. Call it before the first {@link #apply}. */
    public void startDisabled(Set<IpAddress> addresses) {
        disabled.addAll(addresses);
    }

    /** Ends the wait of each neighbour that passed a prefix limit which is now higher. The limits are by entry. */
    public void reviewPrefixLimits(Function<Prefix, Map<Family, Integer>> limits) {
        onEach(neighbor ->
                neighbor.reviewPrefixLimit(limits.apply(neighbor.settings().addresses())));
    }

    public void enable(IpAddress address) {
        on(address, neighbor -> {
            disabled.remove(address);
            neighbor.enable();
        });
    }

    public void disable(IpAddress address, String message) {
        Notification notification = Notification.SHUTDOWN.saying(message);
        on(address, neighbor -> {
            disabled.add(address);
            neighbor.disable(notification, "disabled");
        });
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
            if (registered.isSuccess()) {
                admitOnceApplied(channel, address);
            } else {
                refuse(channel, address, Text.cause(registered.cause()));
            }
        });
    }

    private void admitOnceApplied(Channel channel, IpAddress address) {
        CompletableFuture<Void> pending = applied;
        if (!pending.isDone()) {
            pending.thenRun(() -> Scheduler.on(loopOf(address)).execute(() -> admitOnceApplied(channel, address)));
            return;
        }
        String refusal;
        try {
            refusal = admit(channel, address);
        } catch (ChannelException e) {
            refusal = Text.cause(e);
        }
        if (refusal != null) {
            refuse(channel, address, refusal);
        }
    }

    private void refuse(Channel channel, IpAddress address, String cause) {
        channel.close();
        if (strangers.allows()) {
            LOG.info("refused a connection from {}: {}", address, cause);
        }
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
