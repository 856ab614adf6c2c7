package org.pathseal.bgp.wire;

import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;

/** A ROUTE-REFRESH message (RFC 2918), with the subtypes of RFC 7313. */
public record RouteRefresh(Family family, Subtype subtype) {
    private static final int LENGTH = Messages.HEADER + 4;

    /** Each constant's ordinal is its value on the wire. */
    public enum Subtype {
        REQUEST,
        BEGIN,
        END
    }

    /** Returns null for a family or subtype that we do not know, which both RFCs say to ignore. */
    public static @Nullable RouteRefresh decode(byte[] message, boolean enhanced) throws ProtocolException {
        int subtype = enhanced && message.length > 21 ? Bytes.u8(message, 21) : 0;
        if (subtype > Subtype.END.ordinal()) {
            return null;
        }
        if (message.length < LENGTH || (subtype != 0 && message.length != LENGTH)) {
            throw new ProtocolException(
                    enhanced
                            ? Notification.BAD_REFRESH_LENGTH.with(message)
                            : Notification.BAD_LENGTH.with(message[16], message[17]),
                    "a ROUTE-REFRESH has " + message.length + " octets");
        }
        Family family = Family.of(Bytes.u16(message, 19), Bytes.u8(message, 22));
        return family == null ? null : new RouteRefresh(family, Subtype.values()[subtype]);
    }

    public byte[] encode() {
        return Messages.frame(
                Messages.ROUTE_REFRESH,
                new ByteSink()
                        .u16(family.afi())
                        .u8(subtype.ordinal())
                        .u8(Family.UNICAST)
                        .toBytes());
    }
}
