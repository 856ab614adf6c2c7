package org.pathseal.telemetry.bmp;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Set;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.PathFeed;
import org.pathseal.bgp.session.Ending;
import org.pathseal.bgp.session.Handshake;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.UpdateTemplate;

/** Appends BMP messages to a buffer (RFC 7854 section 4). */
final class BmpMessages {
    private static final int VERSION = 3;
    private static final int ROUTE_MONITORING = 0;
    private static final int STATISTICS = 1;
    private static final int PEER_DOWN = 2;
    private static final int PEER_UP = 3;
    private static final int INITIATION = 4;
    private static final int TERMINATION = 5;
    private static final int FLAG_IPV6 = 0x80;
    private static final int FLAG_POST_POLICY = 0x40;
    private static final int ADJ_RIB_IN_ROUTES = 7;
    private static final int LOC_RIB_ROUTES = 8;

    final ByteSink out = new ByteSink(1 << 16);

    void initiation(String description, String name) {
        int start = begin(INITIATION);
        text(1, description);
        text(2, name);
        finish(start);
    }

    /** Reason 0: closed by the operator. */
    void termination() {
        int start = begin(TERMINATION);
        out.u16(1).u16(2).u16(0);
        finish(start);
    }

    void peerUp(Session session, long epochSecond) {
        int start = begin(PEER_UP, session.peer(), false, epochSecond);
        Handshake handshake = session.handshake();
        address(session.peer().localAddress());
        out.u16(handshake.localPort())
                .u16(handshake.remotePort())
                .bytes(handshake.sentOpen())
                .bytes(handshake.receivedOpen());
        text(0, session.peer().name());
        finish(start);
    }

    void peerDown(Peer peer, Ending ending, long epochSecond) {
        int start = begin(PEER_DOWN, peer, false, epochSecond);
        if (ending.notification().length > 0) {
            out.u8(ending.byUs() ? 1 : 3).bytes(ending.notification());
        } else if (ending.byUs()) {
            out.u8(2).u16(0);
        } else {
            out.u8(4);
        }
        finish(start);
    }

    void statistics(Peer peer, Census.Counts counts, long epochSecond) {
        int start = begin(STATISTICS, peer, false, epochSecond);
        out.i32(2)
                .u16(ADJ_RIB_IN_ROUTES)
                .u16(8)
                .i64(counts.received())
                .u16(LOC_RIB_ROUTES)
                .u16(8)
                .i64(counts.accepted());
        finish(start);
    }

    /**
     * Routes that differ in nothing but their prefixes. Path identifiers follow the OPENs that the station was given. A
     * signed route has its rebuilt AS_PATH, since no station reads BGPsec_PATH.
     */
    void routes(PathFeed.Route first, List<Nlri> nlri) {
        Family family = first.nlri().prefix().family();
        Dialect dialect = new Dialect(
                Family.ALL,
                true,
                first.session().negotiated().inbound().addPath(),
                Set.of(),
                true,
                Messages.MAX_EXTENDED_LENGTH);
        Attributes attributes = first.attributes();
        UpdateTemplate template = attributes == null
                ? UpdateTemplate.withdrawing(family, dialect)
                : UpdateTemplate.announcing(family, attributes, dialect);
        if (!nlri.stream().allMatch(one -> template.fits(one.prefix(), 0))) {
            routes(new PathFeed.Route(first.session(), first.afterPolicy(), first.nlri(), null, 0), nlri);
            return;
        }
        for (int next = 0; next < nlri.size(); ) {
            int start = begin(ROUTE_MONITORING, first.session().peer(), first.afterPolicy(), first.epochSecond());
            next = template.write(out, nlri, next);
            finish(start);
        }
    }

    void endOfRib(Peer peer, Family family, boolean afterPolicy, long epochSecond) {
        int start = begin(ROUTE_MONITORING, peer, afterPolicy, epochSecond);
        out.bytes(Messages.endOfRib(family));
        finish(start);
    }

    private int begin(int type) {
        int start = out.size();
        out.u8(VERSION).i32(0).u8(type);
        return start;
    }

    private int begin(int type, Peer peer, boolean afterPolicy, long epochSecond) {
        int start = begin(type);
        out.u8(0)
                .u8((peer.address().family() == Family.IPV6 ? FLAG_IPV6 : 0) | (afterPolicy ? FLAG_POST_POLICY : 0))
                .i64(0);
        address(peer.address());
        out.i32(peer.asn()).i32(peer.routerId()).i32((int) epochSecond).i32(0);
        return start;
    }

    private void finish(int start) {
        out.setU16(start + 1, (out.size() - start) >> 16);
        out.setU16(start + 3, out.size() - start);
    }

    private void address(IpAddress address) {
        address.writeTo(address.family() == Family.IPV4 ? out.i64(0).i32(0) : out);
    }

    private void text(int type, String value) {
        byte[] octets = value.getBytes(UTF_8);
        out.u16(type).u16(octets.length).bytes(octets);
    }
}
