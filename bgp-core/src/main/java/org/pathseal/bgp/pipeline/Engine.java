package org.pathseal.bgp.pipeline;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Exporter;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.rib.Source;
import org.pathseal.bgp.session.Negotiated;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.session.SessionListener.Aging;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.Notification;

/** Stage 4, the RIB thread: the one writer of the tables and of everything in export. */
final class Engine implements Stage.Work {
    /** While more input waits, sessions are woken this seldom, so that each write carries more. */
    private static final long WAKE_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private static final long DEFERRED_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final String RELOAD_HOLD = "a reload is in progress";

    private final List<Table> tables = new ArrayList<>();
    private final Validators validators;
    private final Importer importer;
    private final Inbound local;
    private final Statistics statistics;
    private final Queue<Runnable> errands;
    private final Executor ribThread;
    private final Watchers watchers = new Watchers(tables);
    private final Jobs jobs = new Jobs();
    private final List<String> holds = new ArrayList<>();
    private int unsettledReloads;
    private Routing routing;
    private Deferral deferral;
    private boolean outputWaits;
    private volatile boolean working;
    private long lastDeferredNanos = System.nanoTime();
    private long lastWakeNanos = System.nanoTime();

    /** The errands are tasks for this thread that need no place in the ring's order. */
    Engine(Routing routing, List<Validator> initial, Workers workers, Queue<Runnable> errands, Statistics statistics) {
        this.routing = routing;
        this.validators = new Validators(initial);
        this.errands = errands;
        this.ribThread = workers.ribThread();
        this.deferral = new Deferral(Set.of(), () -> {}, ribThread);
        this.statistics = statistics;
        for (Family family : Family.values()) {
            Rib rib = new Rib(family);
            tables.add(new Table(rib, new Exporter(rib, workers.signers(), workers.ribThread())));
        }
        List<Table> byFamily = tables;
        this.importer = new Importer(
                family -> byFamily.get(family.ordinal()), validators, workers.verifiers(), workers.clock());
        Peer self = Peer.local(routing.router().publicAsn(), routing.router().id());
        this.local = new Inbound(Prefix.host(self.address()), self, ImportPolicy.open(routing.router()));
        importer.inbounds().put(local.address, local);
    }

    /** The threads and the clock that the engine uses. */
    record Workers(Verifiers verifiers, Executor signers, Executor ribThread, Clock clock) {}

    @Override
    public void handle(Event event) {
        if (event instanceof Event.Updates updates) {
            Inbound from = inboundOf(updates.session);
            if (from != null) {
                watchers.tell(watcher -> watcher.received(updates.session, updates.messages));
                watchers.intercept(updates);
                importer.receive(from, updates);
            }
            updates.session.consumed();
            statistics.applied(updates);
        } else if (event instanceof Event.NewData data) {
            revalidate(data);
        } else if (event instanceof Event.NewRouting change) {
            configure(change.routing(), change.impact());
        } else if (event instanceof Event.Task task) {
            task.action().accept(this);
        }
    }

    @Override
    public boolean background(boolean ringIsBusy) {
        // Errands that come meanwhile wait, or readers could keep this thread to themselves.
        int waiting = errands.size();
        for (int i = 0; i < waiting; i++) {
            errands.remove().run();
        }
        boolean worked = jobs.step();
        worked |= verifyDeferred(ringIsBusy);
        outputWaits |= ringIsBusy || worked || waiting > 0;
        for (Table table : tables) {
            table.exporter().flush();
            worked |= table.exporter().work();
        }
        if (outputWaits && (!(ringIsBusy || worked) || System.nanoTime() - lastWakeNanos > WAKE_INTERVAL_NANOS)) {
            tables.forEach(table -> table.exporter().wakeSessions());
            lastWakeNanos = System.nanoTime();
            outputWaits = false;
        }
        if (working != worked) {
            working = worked;
        }
        return worked || waiting > 0;
    }

    /** True while walks or catching up are going on. Any thread may call this. */
    boolean isWorking() {
        return working;
    }

    /** Deferred signatures give way to new UPDATEs, but not for ever. Returns false if none are waiting. */
    private boolean verifyDeferred(boolean ringIsBusy) {
        boolean waiting = false;
        for (Table table : tables) {
            waiting |= !table.rib().unverified().isEmpty();
        }
        if (waiting && (!ringIsBusy || System.nanoTime() - lastDeferredNanos > DEFERRED_INTERVAL_NANOS)) {
            tables.forEach(table -> importer.verifyDeferred(table.rib()));
            lastDeferredNanos = System.nanoTime();
        }
        return waiting;
    }

    void up(Session session) {
        NeighborPolicy policy = routing.neighbors().get(session.entry());
        if (policy == null) {
            session.close(Notification.DECONFIGURED, "");
            return;
        }
        Inbound from = importer.inbounds()
                .computeIfAbsent(
                        session.peer().address(),
                        address -> new Inbound(session.entry(), session.peer(), policy.imports()));
        from.entry = session.entry();
        from.session = session;
        from.condemned = false;
        adopt(from, session.peer(), policy);
        setExport(session, policy);
        if (watchers.holdRoutes(session)) {
            tables.forEach(table -> table.exporter().setHeld(session, true));
        }
        deferral.up(session);
        watchers.tell(watcher -> watcher.up(session));
    }

    void down(Session session) {
        tables.forEach(table -> table.exporter().remove(session));
        Inbound from = inboundOf(session);
        if (from != null) {
            watchers.tell(watcher -> watcher.down(session));
            from.session = null;
            forgetIfUnused(from);
        }
    }

    void endOfRib(Session session, Family family) {
        deferral.endOfRib(session, family);
        if (inboundOf(session) != null && session.negotiated().families().contains(family)) {
            watchers.tell(watcher -> watcher.endOfRib(session, family));
        }
    }

    void age(IpAddress address, Family family, Aging step) {
        Inbound from = importer.inbounds().get(address);
        if (from == null) {
            return;
        }
        Rib rib = table(family).rib();
        Source source = from.source(family);
        if (step == Aging.MARK) {
            source.markStale();
        } else if (source.fresh() < source.received() && !(from.condemned && from.session != null)) {
            // A condemned session's End-of-RIB is ignored with the routes before it; its end decides instead.
            Ageing ageing = from.ageing.get(family);
            if (ageing == null) {
                ageing = new Ageing(rib, source, importer);
                from.ageing.put(family, ageing);
                jobs.start(ageing).thenRun(() -> {
                    from.ageing.remove(family);
                    forgetIfUnused(from);
                });
            }
            ageing.request(step);
        }
    }

    void originate(Prefix prefix, Attributes attributes) {
        importer.originate(local, prefix, attributes);
    }

    /** Returns false if we did not originate the prefix. */
    boolean retract(Prefix prefix) {
        int before = local.source(prefix.family()).received();
        importer.withdraw(local, List.of(Nlri.of(prefix)));
        return local.source(prefix.family()).received() < before;
    }

    /** Keeps routes from new sessions, for a reason that people can read. */
    void hold(String reason) {
        holds.add(reason);
        tables.forEach(table -> table.exporter().setHeld(true));
    }

    /** Takes effect once the routes have been judged by everything that arrived before. */
    void release(String reason) {
        jobs.allPresent().thenRun(() -> {
            if (holds.remove(reason) && holds.isEmpty()) {
                tables.forEach(table -> table.exporter().setHeld(false));
            }
        });
    }

    void awaitEndOfRib(Set<IpAddress> neighbors, Runnable over) {
        deferral = new Deferral(neighbors, over, ribThread);
    }

    private void revalidate(Event.NewData data) {
        int withoutData = validators.withoutData();
        int checks = validators.all().size();
        validators.apply(data.changes());
        List<Revalidation> walks = data.changes().stream()
                .flatMap(change ->
                        tables.stream().map(table -> new Revalidation(table.rib(), importer, validators, change)))
                .toList();
        jobs.startAll(walks).thenRun(() -> {
            long revisited = walks.stream().mapToLong(Revalidation::revisited).sum();
            statistics.revalidated(revisited);
            data.revisited().complete(revisited);
        });
        if (validators.withoutData() != withoutData || validators.all().size() != checks) {
            // What is tagged and which tags are believed follow the data. No tag goes out before the verdicts are in.
            unsettledReloads++;
            configure(routing, new CompletableFuture<>());
            jobs.allPresent().thenRun(this::settleReload);
        }
    }

    private void configure(Routing next, CompletableFuture<Impact> done) {
        Routing previous = routing;
        routing = next;
        Impact impact = new Impact();
        Reimport reimport = new Reimport(importer, validators, impact);

        List<Job> walks = new ArrayList<>();
        for (Inbound from : importer.inbounds().values()) {
            NeighborPolicy policy = next.neighbors().get(from.entry);
            if (policy != null) {
                impact.checkLimits(from, policy);
            }
            boolean changed = from.equals(local)
                    ? local.configure(
                            Peer.local(next.router().publicAsn(), next.router().id()),
                            ImportPolicy.open(next.router()).ranking(validators.precedences()))
                    : policy != null && adopt(from, from.peer(), policy);
            if (changed) {
                tables.forEach(table -> walks.add(reimport.apply(table.rib(), from)));
            }
        }
        previous.originated().keySet().stream()
                .filter(prefix -> !next.originated().containsKey(prefix))
                .forEach(this::retract);
        next.originated().forEach((prefix, attributes) -> {
            if (!attributes.equals(previous.originated().get(prefix))
                    || !next.router().equals(previous.router())) {
                originate(prefix, attributes);
            }
        });
        // A route that has been through the old import must not meet the new export, nor the reverse: both
        // configurations might hold it back and the mixture not. So those sessions wait until both are done.
        boolean importChanges = !walks.isEmpty();
        if (importChanges) {
            unsettledReloads++;
            hold(RELOAD_HOLD);
        }
        setAllExports();
        walks.add(() -> tables.stream().noneMatch(table -> table.exporter().isRefiltering()));
        jobs.startAll(walks).thenRun(() -> {
            if (importChanges) {
                release(RELOAD_HOLD);
                settleReload();
            }
            done.complete(impact);
        });
    }

    private void settleReload() {
        if (--unsettledReloads == 0) {
            tables.forEach(table -> table.exporter().thaw());
        }
    }

    CompletableFuture<Impact> preview(Routing next, List<Validator.Change> changes) {
        Impact impact = new Impact();
        Validators future = new Validators(validators.all());
        future.apply(changes);
        Reimport reimport = new Reimport(importer, future, impact);
        List<Job> walks = new ArrayList<>();
        for (Inbound from : importer.inbounds().values()) {
            NeighborPolicy policy = next.neighbors().get(from.entry);
            if (policy == null) {
                continue;
            }
            Peer peer = configured(from.peer(), policy);
            ImportPolicy imports = importsOf(policy, future);
            if (!changes.isEmpty() || !imports.equals(from.policy())) {
                tables.forEach(table -> walks.add(reimport.preview(table.rib(), from, peer, imports, changes)));
            }
            impact.checkLimits(from, policy);
        }
        return jobs.startAll(walks).thenApply(finished -> impact);
    }

    /** Returns true if the neighbour's routes must be imported again. */
    private boolean adopt(Inbound from, Peer peer, NeighborPolicy policy) {
        from.prefixLimits = policy.prefixLimits();
        from.defersSignatures = policy.defersSignatures();
        boolean changed = from.configure(configured(peer, policy), importsOf(policy, validators));
        Family.ALL.forEach(family -> importer.enforceLimit(from, family));
        return changed;
    }

    private static ImportPolicy importsOf(NeighborPolicy policy, Validators validators) {
        return policy.imports()
                .disbelieving(check -> validators.of(check).judgesEveryRoute())
                .ranking(validators.precedences());
    }

    private static Peer configured(Peer peer, NeighborPolicy policy) {
        return peer.configured(policy.name(), policy.exports().reflectorClient());
    }

    private void setAllExports() {
        for (Inbound from : importer.inbounds().values()) {
            NeighborPolicy policy = routing.neighbors().get(from.entry);
            if (from.session != null && policy != null) {
                setExport(from.session, policy);
            }
        }
    }

    private void setExport(Session session, NeighborPolicy policy) {
        Negotiated agreed = session.negotiated();
        int untagged = policy.exports().tags().isEmpty() ? 0 : validators.withoutData();
        for (Family family : agreed.families()) {
            table(family)
                    .exporter()
                    .setFilter(
                            session,
                            new ExportFilter(
                                    policy.exports(),
                                    agreed.outbound().only(family),
                                    session.peer().localAddress(),
                                    agreed.restart().longLivedSupported(),
                                    untagged),
                            unsettledReloads > 0);
        }
    }

    private @Nullable Inbound inboundOf(Session session) {
        Inbound from = importer.inbounds().get(session.peer().address());
        return from != null && session.equals(from.session) ? from : null;
    }

    private void forgetIfUnused(Inbound from) {
        if (from.isUnused()) {
            importer.inbounds().remove(from.address, from);
        }
    }

    Table table(Family family) {
        return tables.get(family.ordinal());
    }

    Importer importer() {
        return importer;
    }

    Validators validators() {
        return validators;
    }

    Router router() {
        return routing.router();
    }

    List<String> holds() {
        return holds.stream().distinct().toList();
    }

    /** A reload's hold passes by itself, and is no reason to think the daemon unready. */
    List<String> lastingHolds() {
        return holds().stream().filter(hold -> !hold.equals(RELOAD_HOLD)).toList();
    }

    Watchers watchers() {
        return watchers;
    }

    int jobCount() {
        return jobs.count();
    }
}
