package org.pathseal.bgp.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.session.Negotiated;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.Nlri;

/** The configuration in force on the RIB thread, and how the tables get from one to the next. */
final class Policies {
    private final List<Table> tables;
    private final Importer importer;
    private final Validators validators;
    private final Jobs jobs;
    private final Holds holds;
    private final Inbound local;
    private Routing routing;
    private int unsettledReloads;

    Policies(Routing routing, List<Table> tables, Importer importer, Validators validators, Jobs jobs, Holds holds) {
        this.routing = routing;
        this.tables = tables;
        this.importer = importer;
        this.validators = validators;
        this.jobs = jobs;
        this.holds = holds;
        Peer self = Peer.local(routing.router().publicAsn(), routing.router().id());
        this.local = new Inbound(Prefix.host(self.address()), self, ImportPolicy.open(routing.router()));
        importer.inbounds().put(local.address, local);
    }

    Router router() {
        return routing.router();
    }

    @Nullable
    NeighborPolicy of(Prefix entry) {
        return routing.neighbors().get(entry);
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

    /** What is tagged and which tags are believed follow the data. No tag goes out before the verdicts are in. */
    void followData() {
        unsettledReloads++;
        configure(routing, new CompletableFuture<>());
        jobs.allPresent().thenRun(this::settleReload);
    }

    void configure(Routing next, CompletableFuture<Impact> done) {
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
            holds.add(Holds.RELOAD);
        }
        setAllExports();
        walks.add(() -> tables.stream().noneMatch(table -> table.exporter().isRefiltering()));
        jobs.startAll(walks).thenRun(() -> {
            if (importChanges) {
                holds.release(Holds.RELOAD);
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
    boolean adopt(Inbound from, Peer peer, NeighborPolicy policy) {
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

    void setExport(Session session, NeighborPolicy policy) {
        Negotiated agreed = session.negotiated();
        int untagged = policy.exports().tags().isEmpty() ? 0 : validators.withoutData();
        for (Family family : agreed.families()) {
            tables.get(family.ordinal())
                    .exporter()
                    .setFilter(
                            session,
                            new ExportFilter(
                                    policy.exports(),
                                    agreed.outbound().only(family),
                                    session.peer().localAddress(),
                                    agreed.understandsLongLived(),
                                    untagged),
                            unsettledReloads > 0);
        }
    }
}
