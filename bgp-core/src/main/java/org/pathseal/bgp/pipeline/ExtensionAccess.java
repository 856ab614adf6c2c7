package org.pathseal.bgp.pipeline;

import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

/** What an extension may ask of the pipeline. Any thread may call, and no call blocks. */
public final class ExtensionAccess {
    private final Pipeline pipeline;

    public ExtensionAccess(Pipeline pipeline) {
        this.pipeline = pipeline;
    }

    /** Runs a short task on the RIB thread, behind all that is in the ring now. */
    public void inOrder(Runnable task) {
        pipeline.inOrder(engine -> task.run());
    }

    public void releaseRoutes(Session session) {
        pipeline.inOrder(engine ->
                Family.ALL.forEach(family -> engine.table(family).exporter().setHeld(session, false)));
    }

    /** Undoes an announcement that the extension itself made to a session without ADD-PATH. */
    public void restore(Session session, Prefix prefix) {
        pipeline.inOrder(engine -> engine.table(prefix.family()).exporter().restore(session, prefix));
    }

    public CompletableFuture<Boolean> hasBeenSentTable(Session session) {
        return pipeline.ask(engine -> Family.ALL.stream()
                .allMatch(family -> engine.table(family).exporter().hasBeenSentTable(session)));
    }

    /** Those of a few prefixes that have a path. */
    public CompletableFuture<Set<Prefix>> present(List<Prefix> prefixes) {
        return pipeline.ask(engine -> prefixes.stream()
                .filter(prefix -> {
                    Rib rib = engine.table(prefix.family()).rib();
                    return rib.idOf(prefix) != Rib.NONE && rib.firstPath(rib.idOf(prefix)) != Rib.NONE;
                })
                .collect(Collectors.toSet()));
    }
}
