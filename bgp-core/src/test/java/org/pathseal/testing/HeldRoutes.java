package org.pathseal.testing;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateDecoder;

/** The routes that a receiver holds after the UPDATEs that it was given. Thread-safe. */
public final class HeldRoutes {
    private final UpdateDecoder decoder = new UpdateDecoder();
    private final Map<Nlri, Attributes> routes = new HashMap<>();
    private final List<String> faults = new ArrayList<>();
    private final Map<Family, Integer> countsAtEndOfRib = new EnumMap<>(Family.class);
    private final Dialect dialect;
    private final Relation sender;
    private int changes;

    public HeldRoutes(Dialect dialect, Relation sender) {
        this.dialect = dialect;
        this.sender = sender;
    }

    public synchronized void apply(byte[] bytes, int at) {
        Family ended = Messages.endOfRib(bytes, at);
        if (ended != null) {
            long count = routes.keySet().stream()
                    .filter(nlri -> nlri.prefix().family() == ended)
                    .count();
            if (countsAtEndOfRib.put(ended, (int) count) != null) {
                faults.add("a second End-of-RIB");
            }
            return;
        }
        try {
            Messages.checkHeader(bytes, at, dialect.maxLength());
            Update update = decoder.decode(bytes, at, dialect, sender);
            Optional.ofNullable(update.fault()).ifPresent(faults::add);
            for (Nlri nlri : update.withdrawn()) {
                changes++;
                if (routes.remove(nlri) == null) {
                    faults.add("a withdrawal of " + nlri + ", which was not held");
                }
            }
            update.announced()
                    .forEach(reach -> reach.nlri().forEach(nlri -> {
                        changes++;
                        routes.put(nlri, reach.attributes());
                    }));
        } catch (ProtocolException e) {
            faults.add(e.getMessage());
        }
    }

    public synchronized Map<Nlri, Attributes> all() {
        return Map.copyOf(routes);
    }

    public synchronized int size() {
        return routes.size();
    }

    /** Null if the prefix is not held. Only for a session without ADD-PATH. */
    public synchronized Attributes get(String prefix) {
        return routes.get(Nlri.of(Prefix.parse(prefix)));
    }

    /** The AS paths held for a prefix. */
    public synchronized List<String> paths(String prefix) {
        Prefix wanted = Prefix.parse(prefix);
        return routes.entrySet().stream()
                .filter(route -> route.getKey().prefix().equals(wanted))
                .map(route -> route.getValue().path().toString())
                .sorted()
                .toList();
    }

    /** How many prefixes were announced or withdrawn so far. */
    public synchronized int changes() {
        return changes;
    }

    /** How many routes were held when End-of-RIB came, or null before it. */
    public synchronized Integer countAtEndOfRib(Family family) {
        return countsAtEndOfRib.get(family);
    }

    /** Whatever a careful receiver would have complained of. */
    public synchronized List<String> faults() {
        return List.copyOf(faults);
    }
}
