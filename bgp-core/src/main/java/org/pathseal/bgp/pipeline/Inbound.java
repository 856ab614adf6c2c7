package org.pathseal.bgp.pipeline;

import java.util.Arrays;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.rib.Sender;
import org.pathseal.bgp.rib.Source;
import org.pathseal.bgp.session.LogBudget;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Nlri;

/** What the RIB thread knows about one address: its policy, its session if it has one, and its routes. */
final class Inbound {
    private static final int REMEMBERED_REFUSALS = 256;

    final IpAddress address;
    final LogBudget logBudget = new LogBudget();
    /** For each family, the walk that is ageing its routes. */
    final Map<Family, Ageing> ageing = new EnumMap<>(Family.class);

    private final Sender[] senders = new Sender[2];
    private final Map<Prefix, String> refusals = new LinkedHashMap<>();
    Prefix entry;

    @Nullable
    Session session;
    /** We have asked for the session's end, so whatever else it sent is ignored. */
    boolean condemned;

    /** Its routes are on their way out, because the tables have outgrown the heap. */
    boolean evicted;

    boolean defersSignatures;

    long updates;
    long malformed;
    private ImportPolicy policy;
    private Function<Prefix, Object> prefixView;
    Map<Family, Integer> prefixLimits = Map.of();

    Inbound(Prefix entry, Peer peer, ImportPolicy policy) {
        this.address = peer.address();
        this.entry = entry;
        this.policy = policy;
        this.prefixView = policy.prefixView();
        Arrays.setAll(senders, family -> new Sender(new Source(), peer));
    }

    Peer peer() {
        return senders[0].peer();
    }

    Sender sender(Family family) {
        return senders[family.ordinal()];
    }

    Source source(Family family) {
        return sender(family).source();
    }

    ImportPolicy policy() {
        return policy;
    }

    Object viewOf(Prefix prefix) {
        return prefixView.apply(prefix);
    }

    /** Returns true if its routes must be imported again. */
    boolean configure(Peer peer, ImportPolicy newPolicy) {
        boolean changed = !newPolicy.equals(policy);
        policy = newPolicy;
        prefixView = newPolicy.prefixView();
        if (peer.equals(peer())) {
            return changed;
        }
        Arrays.setAll(senders, family -> new Sender(senders[family].source(), peer));
        return true;
    }

    boolean isUnused() {
        return session == null
                && Stream.of(senders).allMatch(sender -> sender.source().received() == 0);
    }

    /** Remembers why a route was treated as withdrawn, since it is not in the table to say so. */
    void refused(Prefix prefix, String cause) {
        refusals.remove(prefix);
        refusals.put(prefix, cause);
        if (refusals.size() > REMEMBERED_REFUSALS) {
            refusals.remove(refusals.keySet().iterator().next());
        }
    }

    void forgetRefusals(List<Nlri> superseding) {
        if (!refusals.isEmpty()) {
            superseding.forEach(nlri -> refusals.remove(nlri.prefix()));
        }
    }

    @Nullable
    String refusal(Prefix prefix) {
        return refusals.get(prefix);
    }
}
