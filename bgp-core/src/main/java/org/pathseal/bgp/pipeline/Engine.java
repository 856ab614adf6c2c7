package org.pathseal.bgp.pipeline;

import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Exporter;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.rib.Source;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.session.SessionListener.Aging;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.input.HeapShare;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stage 4, the RIB thread: the one writer of the tables and of everything in export. */
final class Engine implements Stage.Work {
    private static final Logger LOG = LoggerFactory.getLogger(Engine.class);
    /** While more input waits, sessions are woken this seldom, so that each write carries more. */
    private static final long WAKE_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private static final long DEFERRED_INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final List<Table> tables = new ArrayList<>();
    private final Validators validators;
    private final Importer importer;
    private final Policies policies;
    private final TableBudget budget;
    private final Statistics statistics;
    private final Queue<Runnable> errands;
    private final Executor ribThread;
    private final Watchers watchers = new Watchers(tables);
    private final Jobs jobs = new Jobs();
    private final Holds holds = new Holds(tables, jobs);
    private Deferral deferral;
    private boolean outputWaits;
    private volatile boolean working;
    private long lastDeferredNanos = System.nanoTime();
    private long lastWakeNanos = System.nanoTime();

    /** The errands are tasks for this thread that need no place in the ring's order. */
    Engine(Routing routing, List<Validator> initial, Workers workers, Queue<Runnable> errands, Statistics statistics) {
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
                family -> byFamily.get(family.ordinal()),
                validators,
                workers.verifiers(),
                workers.clock(),
                this::keepTablesInBudget);
        this.budget = new TableBudget(tables, importer.inbounds().values(), this::evict);
        this.policies = new Policies(routing, tables, importer, validators, jobs, holds);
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
                deferral.heard(updates.session);
                keepTablesInBudget();
            }
            updates.session.consumed();
            statistics.applied(updates);
        } else if (event instanceof Event.NewData data) {
            revalidate(data);
        } else if (event instanceof Event.NewRouting change) {
            policies.configure(change.routing(), change.impact());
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

    private void keepTablesInBudget() {
        budget.enforce();
    }

    private void evict(Inbound from) {
        String cause = "its routes make the table " + HeapShare.refusal();
        from.evicted = true;
        from.condemned = true;
        if (from.session != null) {
            from.session.close(Notification.OUT_OF_RESOURCES, cause);
        } else {
            LOG.warn(
                    "neighbor {}: the routes that were kept for its restart are dropped: {}",
                    from.peer().name(),
                    cause);
            // This may be called from inside a job, which must not start another.
            ribThread.execute(() -> Family.ALL.forEach(family -> age(from.address, family, Aging.DROP)));
        }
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
        NeighborPolicy policy = policies.of(session.entry());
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
        from.evicted = false;
        policies.adopt(from, session.peer(), policy);
        policies.setExport(session, policy);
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
            policies.followData();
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

    Policies policies() {
        return policies;
    }

    Holds holds() {
        return holds;
    }

    Watchers watchers() {
        return watchers;
    }

    int jobCount() {
        return jobs.count();
    }
}
