package org.pathseal.bgp.export;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.policy.Outgoing;
import org.pathseal.bgp.session.Parcel;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.UpdateTemplate;

/** Routes to be signed for the sessions of one AS. It holds their place in each outbox while a signing thread works. */
final class SigningOrder {
    /** The least that a route which is still to be signed counts as in an outbox, so that not many are ordered ahead. */
    private static final int LEAST_WEIGHT = 1 << 10;

    private final List<Session> sessions;
    private final Dialect dialect;
    private final List<Outgoing> routes = new ArrayList<>();
    private final List<Nlri> nlri = new ArrayList<>();
    private int weight;

    SigningOrder(List<Member> members, Dialect dialect) {
        this.sessions = members.stream().map(member -> member.session).toList();
        this.dialect = dialect;
    }

    /** Returns how many routes the order now has. */
    int add(Outgoing route, Nlri one) {
        routes.add(route);
        nlri.add(one);
        weight += Math.max(LEAST_WEIGHT, route.attributes().wire().length);
        return routes.size();
    }

    void place(Executor signers) {
        Parcel parcel = Parcel.pending(weight, sessions.size());
        sessions.forEach(session -> session.outbox().add(parcel));
        signers.execute(() -> {
            if (sessions.stream().anyMatch(session -> session.outbox().isOpen())) {
                parcel.fill(sign());
                sessions.forEach(session -> session.outbox().flush());
            }
        });
    }

    private byte[] sign() {
        ByteSink out = new ByteSink(512 * routes.size());
        for (int i = 0; i < routes.size(); i++) {
            template(routes.get(i), nlri.get(i).prefix()).write(out, List.of(nlri.get(i)), 0);
        }
        return out.toBytes();
    }

    private UpdateTemplate template(Outgoing route, Prefix prefix) {
        try {
            SecurePath path = requireNonNull(route.signing())
                    .sign(prefix, sessions.get(0).peer().asn());
            return UpdateTemplate.announcing(
                    prefix.family(), route.attributes().with(Attribute.BGPSEC_PATH, path.toBytes()), dialect);
        } catch (RuntimeException e) {
            // Silence would leave the receiver with the route that this one replaces.
            Faults.report("signing " + prefix, e);
            return UpdateTemplate.withdrawing(prefix.family(), dialect);
        }
    }
}
