package org.pathseal.bgp.pipeline;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.rib.PathWatcher;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.wire.Messages;

/** Those who follow the sessions and the tables. One that fails is dropped, and routing goes on. */
final class Watchers implements PathWatcher {
    private final List<SessionWatcher> sessions = new CopyOnWriteArrayList<>();
    private final List<PathWatcher> paths = new CopyOnWriteArrayList<>();
    private final List<ExtensionHandler> handlers = new CopyOnWriteArrayList<>();
    private final List<Table> tables;

    Watchers(List<Table> tables) {
        this.tables = tables;
    }

    void add(SessionWatcher watcher) {
        sessions.add(watcher);
        if (watcher instanceof PathWatcher ofPaths) {
            paths.add(ofPaths);
        }
        if (watcher instanceof ExtensionHandler handler) {
            handlers.add(handler);
        }
        attach();
    }

    void remove(Object watcher) {
        sessions.removeIf(watcher::equals);
        paths.removeIf(watcher::equals);
        handlers.removeIf(watcher::equals);
        attach();
    }

    private void attach() {
        tables.forEach(table -> table.rib().setWatcher(paths.isEmpty() ? PathWatcher.NOBODY : this));
    }

    void deliver(Session session, byte[] message) {
        String owner = session.negotiated()
                .ownerOf(Messages.type(message, 0))
                .orElseThrow()
                .name();
        List<ExtensionHandler> found = handlers.stream()
                .filter(handler -> handler.extension().equals(owner))
                .toList();
        each(found, handler -> handler.message(session, message));
        if (found.isEmpty()) {
            session.consumed();
        }
    }

    boolean holdRoutes(Session session) {
        return handlersOf(session).stream().anyMatch(ExtensionHandler::holdsRoutes);
    }

    /** Shows a session's extensions its UPDATEs, and removes what they take. */
    void intercept(Event.Updates updates) {
        if (!updates.session.negotiated().extensions().isEmpty()) {
            each(
                    handlersOf(updates.session),
                    handler -> updates.items.removeIf(item -> takes(handler, updates.session, item)));
        }
    }

    private boolean takes(ExtensionHandler handler, Session session, Event.Item item) {
        if (item instanceof Event.Announced announced) {
            Rib table = tables.get(announced.nlri().get(0).prefix().family().ordinal())
                    .rib();
            return handler.takes(session, announced.attributes(), announced.nlri(), table);
        }
        handler.withdrawn(
                session,
                item instanceof Event.Withdrawn withdrawn ? withdrawn.nlri() : ((Event.Malformed) item).refused());
        return false;
    }

    private List<ExtensionHandler> handlersOf(Session session) {
        return handlers.stream()
                .filter(handler -> session.negotiated().has(handler.extension()))
                .toList();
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
