package org.pathseal.daemon;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.pathseal.bgp.session.Ending;
import org.pathseal.bgp.session.Handshake;
import org.pathseal.bgp.session.Negotiated;
import org.pathseal.bgp.session.Outbox;
import org.pathseal.bgp.session.Parcel;
import org.pathseal.bgp.session.PeerRestart;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.session.Sockets;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.testing.HeldRoutes;

/** A member's session without a socket. It reads only when told to. */
final class ModelSession implements Session {
    private final NaiveExchange.Member member;
    private final Outbox outbox = new Outbox(() -> {});
    private final Negotiated negotiated;
    private final HeldRoutes routes;
    private final List<Parcel> plugs = new ArrayList<>();

    ModelSession(NaiveExchange.Member member) {
        this.member = member;
        Set<Family> v4 = Set.of(Family.IPV4);
        Dialect dialect = new Dialect(v4, true, member.addPath() ? v4 : Set.of(), Set.of(), false, 4096);
        this.negotiated = new Negotiated(0, dialect, dialect, true, false, false, PeerRestart.NONE, List.of());
        this.routes = new HeldRoutes(dialect, Relation.INTERNAL);
    }

    /** Makes the outbox look as full as that of a member which has not read for long. */
    void stall() {
        plugs.add(Parcel.pending(100 << 20, 1));
        outbox.add(plugs.get(plugs.size() - 1));
    }

    void resume() {
        plugs.forEach(plug -> plug.fill(new byte[0]));
        plugs.clear();
        for (Parcel parcel; (parcel = outbox.peek()) != null; outbox.remove()) {
            ByteBuf buffer = Unpooled.buffer();
            parcel.writeTo(buffer);
            byte[] bytes = Sockets.drain(buffer);
            for (int at = 0; at < bytes.length; at += Messages.length(bytes, at)) {
                routes.apply(bytes, at);
            }
        }
    }

    HeldRoutes routes() {
        return routes;
    }

    List<String> view() {
        return routes.all().entrySet().stream()
                .map(route -> route.getKey().prefix() + " " + route.getValue().path() + " via "
                        + route.getValue().nextHop() + " " + Community.Kind.STANDARD.in(route.getValue())
                        + Community.Kind.LARGE.in(route.getValue()))
                .sorted()
                .toList();
    }

    @Override
    public Peer peer() {
        return new Peer(
                member.name(),
                false,
                member.address(),
                member.asn(),
                member.routerId(),
                member.relation(),
                false,
                IpAddress.parse("192.0.2.1"),
                64500,
                64500);
    }

    @Override
    public Prefix entry() {
        return Prefix.host(member.address());
    }

    @Override
    public Negotiated negotiated() {
        return negotiated;
    }

    @Override
    public Handshake handshake() {
        return new Handshake(179, 40000, new byte[0], new byte[0]);
    }

    @Override
    public Ending ending() {
        return null;
    }

    @Override
    public Outbox outbox() {
        return outbox;
    }

    @Override
    public void consumed() {}

    @Override
    public void close(Notification notification, String cause) {
        throw new AssertionError("the session was closed: " + cause);
    }
}
