package org.pathseal.daemon;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.input.BadInputException;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;

/** Our own RTR cache. Routers get No Data Available while none of our own caches has any. */
final class CacheService {
    final Bound<Endpoint, RtrCache> socket = new Bound<>(this::open);

    private RtrCache.Settings settings = RtrCache.Settings.DEFAULT;
    private @Nullable RpkiData data;

    synchronized void prepare(Optional<Endpoint> listen, RtrCache.Settings next) {
        settings = next;
        socket.prepare(listen);
    }

    /** After the socket was committed. */
    synchronized void commit() {
        socket.service().ifPresent(cache -> cache.configure(settings));
        publish();
    }

    synchronized void changed(RpkiData merged, boolean complete) {
        data = complete ? merged : null;
        publish();
    }

    private void publish() {
        socket.service().ifPresent(cache -> Optional.ofNullable(data).ifPresentOrElse(cache::publish, cache::suspend));
    }

    private RtrCache open(Endpoint listen) {
        try {
            return new RtrCache(listen, settings);
        } catch (BadInputException e) {
            throw e.at("rpki.serve.listen");
        }
    }
}
