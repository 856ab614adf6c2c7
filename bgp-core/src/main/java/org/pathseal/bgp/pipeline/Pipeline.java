package org.pathseal.bgp.pipeline;

import com.lmax.disruptor.BlockingWaitStrategy;
import com.lmax.disruptor.RingBuffer;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.function.Function;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.session.SessionListener;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.RouteRefresh;

/** The ring and its four stages. Any thread may call this; no call blocks. */
public final class Pipeline implements SessionListener, AutoCloseable {
    /** Small, because decoded routes take several times the room of the bytes that wait in the inlet. */
    private static final int RING_SLOTS = 64;

    private final Statistics statistics = new Statistics();
    private final Queue<Runnable> errands = new ConcurrentLinkedQueue<>();
    private final List<Stage> stages = new ArrayList<>();
    private final ExecutorService verifiers;
    private final ExecutorService signers;
    private final Engine engine;
    private final Inlet inlet;

    /**
     * Starts the threads.
     *
     * @param validators one for each check, as they are before any data arrives
     * @param onDeath told if a stage dies, after which the table can no longer be trusted
     */
    public Pipeline(Router router, List<Validator> validators, Clock clock, Consumer<Throwable> onDeath) {
        int cores = Runtime.getRuntime().availableProcessors();
        verifiers = Executors.newFixedThreadPool(cores, new DefaultThreadFactory("bgp-verify", true));
        signers = Executors.newFixedThreadPool(cores, new DefaultThreadFactory("bgp-sign", true));
        Verifiers shared = new Verifiers(verifiers, cores);
        Routing routing = Routing.empty(router);
        engine = new Engine(
                routing, validators, new Engine.Workers(shared, signers, this::runErrand, clock), errands, statistics);
        // No stage waits through the ring, so its wait strategy is never used.
        RingBuffer<Stage.Slot> ring =
                RingBuffer.createMultiProducer(Stage.Slot::new, RING_SLOTS, new BlockingWaitStrategy());
        stages.add(new Stage("bgp-decode", ring, null, new DecodeStage()));
        stages.add(new Stage("bgp-signatures", ring, stages.get(0), new SignatureStage(validators, shared, routing)));
        stages.add(new Stage("bgp-validate", ring, stages.get(1), new ValidationStage(validators)));
        stages.add(new Stage("bgp-rib", ring, stages.get(2), engine));
        inlet = new Inlet(ring, stages.get(0)::wake);
        ring.addGatingSequences(stages.get(3).endRing(inlet::admit));
        stages.forEach(stage -> stage.start(onDeath));
    }

    @Override
    public void up(Session session) {
        inOrder(rib -> rib.up(session));
    }

    @Override
    public void updates(Session session, byte[] messages) {
        inlet.publish(new Event.Updates(session, messages));
    }

    @Override
    public void endOfRib(Session session, Family family) {
        inOrder(rib -> {
            rib.endOfRib(session, family);
            session.consumed();
        });
    }

    @Override
    public void refresh(Session session, RouteRefresh message) {
        inOrder(rib -> {
            if (message.subtype() == RouteRefresh.Subtype.REQUEST) {
                rib.table(message.family()).exporter().refresh(session);
            }
            session.consumed();
        });
    }

    @Override
    public void extensionMessage(Session session, byte[] message) {
        inOrder(rib -> rib.watchers().deliver(session, message));
    }

    @Override
    public void down(Session session) {
        inOrder(rib -> rib.down(session));
    }

    @Override
    public void age(IpAddress address, Family family, Aging step) {
        inOrder(rib -> rib.age(address, family, step));
    }

    /** Replaces validators. The result comes when the table has caught up, and counts the routes judged again. */
    public CompletableFuture<Long> revalidate(List<Validator.Change> changes) {
        CompletableFuture<Long> revisited = new CompletableFuture<>();
        inlet.publish(new Event.NewData(changes, revisited));
        return revisited;
    }

    /** The result comes when every route is under the new policies. */
    public CompletableFuture<Impact> configure(Routing routing) {
        CompletableFuture<Impact> impact = new CompletableFuture<>();
        inlet.publish(new Event.NewRouting(routing, impact));
        return impact;
    }

    /** Says what {@link #revalidate} and {@link #configure} would do to the routes in the table, and changes nothing. */
    public CompletableFuture<Impact> preview(Routing routing, List<Validator.Change> changes) {
        return ask(rib -> rib.policies().preview(routing, changes)).thenCompose(impact -> impact);
    }

    public CompletableFuture<Void> announce(Prefix prefix, Attributes attributes) {
        CompletableFuture<Void> done = new CompletableFuture<>();
        inOrder(rib -> {
            rib.policies().originate(prefix, attributes);
            done.complete(null);
        });
        return done;
    }

    /** The result is false if we did not originate the prefix. */
    public CompletableFuture<Boolean> withdraw(Prefix prefix) {
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        inOrder(rib -> done.complete(rib.policies().retract(prefix)));
        return done;
    }

    /** Sends a neighbour all its routes again, as if it had asked. */
    public void resend(IpAddress address) {
        inOrder(rib -> {
            Inbound neighbor = rib.importer().inbounds().get(address);
            Session session = neighbor == null ? null : neighbor.session;
            if (session != null) {
                Family.ALL.forEach(family -> rib.table(family).exporter().refresh(session));
            }
        });
    }

    /** New sessions are sent nothing until every hold is released. */
    public void hold(String reason) {
        inOrder(rib -> rib.holds().add(reason));
    }

    public void release(String reason) {
        inOrder(rib -> rib.holds().release(reason));
    }

    /** Calls back, on the RIB thread, when each of these neighbours has sent End-of-RIB or is not going to. */
    public void awaitEndOfRib(Set<IpAddress> neighbors, Runnable over) {
        inOrder(rib -> rib.awaitEndOfRib(neighbors, over));
    }

    /** The result comes once the watcher is listening. */
    public CompletableFuture<Void> watch(SessionWatcher watcher) {
        return CompletableFuture.runAsync(() -> engine.watchers().add(watcher), this::runErrand);
    }

    public void unwatch(SessionWatcher watcher) {
        runErrand(() -> engine.watchers().remove(watcher));
    }

    /** Completes when the RIB thread has had a turn, with the reasons for which new sessions are sent nothing. */
    public CompletableFuture<List<String>> holds() {
        return ask(rib -> rib.holds().lasting());
    }

    public Statistics statistics() {
        return statistics;
    }

    /** How many events are on their way to the table. */
    public long depth() {
        return inlet.depth();
    }

    boolean isBusy() {
        return engine.isWorking() || depth() > 0;
    }

    /** Reads from the RIB thread, between two slices of its work. */
    <T> CompletableFuture<T> ask(Function<Engine, T> query) {
        return CompletableFuture.supplyAsync(() -> query.apply(engine), this::runErrand);
    }

    void inOrder(Consumer<Engine> action) {
        inlet.publish(new Event.Task(action));
    }

    private void runErrand(Runnable errand) {
        errands.add(errand);
        stages.get(3).wake();
    }

    @Override
    public void close() {
        stages.forEach(Stage::stop);
        signers.shutdownNow();
        verifiers.shutdown();
    }
}
