package org.pathseal.telemetry.mrt;

import java.util.Arrays;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Origin;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.input.BadInputException;

/** Turns an entry of a table dump into the UPDATE that would have announced it. */
final class TableEntry {
    private TableEntry() {}

    static byte[] asUpdate(Nlri nlri, byte[] attributes, IpAddress peer, boolean addPath) {
        Family family = nlri.prefix().family();
        ByteSink kept = new ByteSink(attributes.length + 64);
        byte[] nextHop = Bytes.EMPTY;
        boolean hasOrigin = false;
        for (int at = 0; at < attributes.length; at = Attribute.end(attributes, at)) {
            if (Attribute.valueStart(attributes, at) > attributes.length
                    || Attribute.end(attributes, at) > attributes.length) {
                throw new BadInputException("an attribute of " + nlri.prefix() + " overruns its entry");
            }
            Attribute attribute = Attribute.of(Bytes.u8(attributes, at + 1));
            byte[] value =
                    Arrays.copyOfRange(attributes, Attribute.valueStart(attributes, at), Attribute.end(attributes, at));
            hasOrigin |= attribute == Attribute.ORIGIN;
            if (attribute == Attribute.MP_REACH_NLRI) {
                nextHop = nextHopIn(value);
            } else if (attribute == Attribute.NEXT_HOP) {
                nextHop = nextHop.length == 0 && family == Family.IPV4 ? value : nextHop;
            } else if (attribute == null) {
                kept.bytes(attributes, at, Attribute.end(attributes, at) - at);
            } else if (attribute != Attribute.MP_UNREACH_NLRI) {
                attribute.write(kept, value); // BIRD dumps its own attributes without their flags
            }
        }
        // A router's own routes are dumped without the attributes that it would add on sending them.
        if (!hasOrigin) {
            Attribute.ORIGIN.write(kept, new byte[] {(byte) Origin.INCOMPLETE.ordinal()});
        }
        if (Arrays.equals(nextHop, new byte[nextHop.length])) {
            nextHop = standIn(peer, family);
        }
        ByteSink reach = new ByteSink()
                .u16(family.afi())
                .u8(Family.UNICAST)
                .u8(nextHop.length)
                .bytes(nextHop)
                .u8(0);
        nlri.prefix().writeTo(addPath ? reach.i32(nlri.pathId()) : reach);
        Attribute.MP_REACH_NLRI.write(kept, reach.toBytes());
        return Messages.frame(
                Messages.UPDATE,
                new ByteSink().u16(0).u16(kept.size()).bytes(kept.toBytes()).toBytes());
    }

    /** RFC 6396 section 4.3.4 keeps only the next hop and its length, but many dumps keep the whole attribute. */
    private static byte[] nextHopIn(byte[] reach) {
        int lengthAt = reach.length > 0 && Bytes.u8(reach, 0) == reach.length - 1 ? 0 : 3;
        if (lengthAt >= reach.length || lengthAt + Bytes.u8(reach, lengthAt) >= reach.length) {
            throw new BadInputException("MP_REACH_NLRI is cut short");
        }
        return Arrays.copyOfRange(reach, lengthAt + 1, lengthAt + 1 + Bytes.u8(reach, lengthAt));
    }

    private static byte[] standIn(IpAddress peer, Family family) {
        IpAddress address = peer.isHost() ? peer : IpAddress.parse("127.0.0.1");
        ByteSink out = new ByteSink();
        (family == Family.IPV6 && address.family() == Family.IPV4 ? address.mappedToV6() : address).writeTo(out);
        return out.toBytes();
    }
}
