package org.pathseal.cli.replay;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateTemplate;
import org.pathseal.input.Json;
import org.pathseal.telemetry.mrt.MrtPeer;

/** One peer of the file. Its session is opened when it first has something to say. */
final class ReplayedPeer {
    private static final int FLUSH_OCTETS = 32 << 10;
    /** Dumps give a router's own routes the AS 0, which no session may have. */
    private static final int STAND_IN_ASN = 64512;

    private final MrtPeer peer;
    private final IpAddress source;
    private final boolean addPath;
    private final Replay.Plan plan;
    private final ByteSink unflushed = new ByteSink();
    private @Nullable FeedSession session;
    private long routes;
    private long withdrawals;
    private long unsent;

    ReplayedPeer(MrtPeer peer, IpAddress source, boolean addPath, Replay.Plan plan) {
        this.peer = peer;
        this.source = source;
        this.addPath = addPath;
        this.plan = plan;
    }

    /** Returns how many routes it announced. */
    int send(Update update) {
        int announced = update.announced().stream()
                .mapToInt(reach -> reach.nlri().size())
                .sum();
        routes += announced;
        withdrawals += update.withdrawn().size();
        if (plan.countOnly()) {
            return announced;
        }
        if (session == null) {
            session = new FeedSession(plan.speaker(), source, asn(), addPath);
        }
        Dialect dialect = session.dialect();
        withdraw(update.withdrawn(), dialect);
        withdraw(update.refused(), dialect);
        update.announced().forEach(reach -> announce(reach, dialect));
        if (unflushed.size() >= FLUSH_OCTETS) {
            flush();
        }
        return announced;
    }

    private void announce(Update.Reach reach, Dialect dialect) {
        Family family = reach.nlri().get(0).prefix().family();
        Attributes attributes = reach.attributes()
                .without(Attribute.LOCAL_PREF)
                .without(Attribute.ORIGINATOR_ID)
                .without(Attribute.CLUSTER_LIST);
        if (!plan.keepNextHop() && source.family() == family) {
            attributes = attributes.withNextHop(NextHop.of(source));
        }
        boolean carried = dialect.families().contains(family)
                && (attributes.nextHop().address().family() == family || dialect.extendedNextHop());
        UpdateTemplate template = UpdateTemplate.announcing(family, attributes, dialect);
        Map<Boolean, List<Nlri>> byFit = reach.nlri().stream()
                .collect(Collectors.partitioningBy(nlri -> carried && template.fits(nlri.prefix(), 0)));
        List<Nlri> left = byFit.getOrDefault(false, List.of());
        unflushed.bytes(template.encode(byFit.getOrDefault(true, List.of())));
        withdraw(left, dialect);
        unsent += left.size();
    }

    private void withdraw(List<Nlri> all, Dialect dialect) {
        for (Family family : all.isEmpty() ? Set.<Family>of() : dialect.families()) {
            unflushed.bytes(UpdateTemplate.withdrawing(family, dialect)
                    .encode(all.stream()
                            .filter(nlri -> nlri.prefix().family() == family)
                            .toList()));
        }
    }

    /** Also finds out whether the session is still up. */
    void flush() {
        if (session != null) {
            session.send(unflushed.toBytes());
            unflushed.clear();
        }
    }

    void finish() {
        if (session != null) {
            session.dialect().families().forEach(family -> unflushed.bytes(Messages.endOfRib(family)));
            flush();
            session.drain();
        }
    }

    void goDown() {
        flush();
        if (session != null) {
            session.drain();
        }
        close();
    }

    void close() {
        if (session != null) {
            session.close();
        }
        session = null;
    }

    Json toJson() {
        return Json.object()
                .put("peer", peer.address())
                .putUnsigned("asn", asn())
                .put("source", source)
                .put("routes", routes)
                .put("withdrawals", withdrawals)
                .put("unsent", unsent);
    }

    private int asn() {
        return plan.asn() != 0 ? plan.asn() : peer.asn() != 0 ? peer.asn() : STAND_IN_ASN;
    }
}
