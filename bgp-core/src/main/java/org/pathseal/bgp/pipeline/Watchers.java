package org.pathseal.bgp.pipeline;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.rib.Rib;

/** Those who follow the sessions and the tables. One that fails is dropped, and routing goes on. */
final class Watchers implements PathWatcher {
    private final List<SessionWatcher> sessions = new CopyOnWriteArrayList<>();
    private final List<PathWatcher> paths = new CopyOnWriteArrayList<>();
    private final List<Table> tables;

    Watchers(List<Table> tables) {
        this.tables = tables;
    }

    void add(SessionWatcher watcher) {
        sessions.add(watcher);
        if (watcher instanceof PathWatcher ofPaths) {
            paths.add(ofPaths);
        }
        attach();
    }

    void remove(Object watcher) {
        sessions.removeIf(watcher::equals);
        paths.removeIf(watcher::equals);
        attach();
    }

    private void attach() {
        tables.forEach(table -> table.rib().setWatcher(paths.isEmpty() ? PathWatcher.NOBODY : this));
    }

    void tell(Consumer<SessionWatcher> news) {
        each(sessions, news);
    }

    @Override
    public void announced(Rib rib, int path) {
        each(paths, watcher -> watcher.announced(rib, path));
    }

    @Override
    public void judged(Rib rib, int path, @Nullable Judgement before) {
        each(paths, watcher -> watcher.judged(rib, path, before));
    }

    @Override
    public void removing(Rib rib, int path) {
        each(paths, watcher -> watcher.removing(rib, path));
    }

    private <T> void each(List<T> watchers, Consumer<T> news) {
        for (T watcher : watchers) {
            try {
                news.accept(watcher);
            } catch (RuntimeException e) {
                Faults.report("telling a monitor of a change", e);
                remove(watcher);
            }
        }
    }
}
