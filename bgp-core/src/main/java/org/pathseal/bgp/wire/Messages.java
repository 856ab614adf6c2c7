package org.pathseal.bgp.wire;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;

/** The message header (RFC 4271 section 4.1), and the messages too small for a class. */
public final class Messages {
    public static final int HEADER = 19;
    public static final int MAX_LENGTH = 4096;
    /** RFC 8654. */
    public static final int MAX_EXTENDED_LENGTH = 65535;

    public static final int OPEN = 1;
    public static final int UPDATE = 2;
    public static final int NOTIFICATION = 3;
    public static final int KEEPALIVE = 4;
    public static final int ROUTE_REFRESH = 5;

    private static final byte[] MARKER = new ByteSink().i64(-1).i64(-1).toBytes();

    private Messages() {}

    public static int length(byte[] message, int at) {
        return Bytes.u16(message, at + 16);
    }

    public static int type(byte[] message, int at) {
        return Bytes.u8(message, at + 18);
    }

    /** Checks a header by RFC 4271 section 6.1. */
    public static void checkHeader(byte[] bytes, int at, int maxLength) throws ProtocolException {
        checkFrame(bytes, at, maxLength);
        int type = type(bytes, at);
        if (type < OPEN || type > ROUTE_REFRESH) {
            throw new ProtocolException(Notification.BAD_TYPE.with((byte) type), "message type " + type);
        }
    }

    /** The same for a message that may be of any type. */
    public static void checkFrame(byte[] bytes, int at, int maxLength) throws ProtocolException {
        if (Bytes.i64(bytes, at) != -1 || Bytes.i64(bytes, at + 8) != -1) {
            throw new ProtocolException(Notification.NOT_SYNCHRONIZED, "the marker is not all ones");
        }
        int length = length(bytes, at);
        int type = type(bytes, at);
        boolean fits = switch (type) {
            case OPEN -> length >= 29 && length <= MAX_LENGTH;
            case UPDATE -> length >= 23;
            case NOTIFICATION -> length >= 21;
            case KEEPALIVE -> length == HEADER;
            default -> length >= HEADER;
        };
        if (!fits || length > maxLength) {
            throw new ProtocolException(
                    Notification.BAD_LENGTH.with(Arrays.copyOfRange(bytes, at + 16, at + 18)),
                    "a message of type " + type + " has " + length + " octets");
        }
    }

    public static byte[] keepalive() {
        return frame(KEEPALIVE, Bytes.EMPTY);
    }

    /** RFC 4724 section 2. */
    public static byte[] endOfRib(Family family) {
        ByteSink body = new ByteSink().u16(0);
        if (family == Family.IPV4) {
            body.u16(0);
        } else {
            Attribute.MP_UNREACH_NLRI.write(
                    body.u16(6),
                    new ByteSink().u16(family.afi()).u8(Family.UNICAST).toBytes());
        }
        return frame(UPDATE, body.toBytes());
    }

    /** The family whose End-of-RIB marker this UPDATE is, if it is one. */
    public static @Nullable Family endOfRib(byte[] update, int at) {
        int length = length(update, at);
        int body = at + HEADER;
        if (length > 30 || Bytes.u16(update, body) != 0 || Bytes.u16(update, body + 2) != length - 23) {
            return null;
        }
        if (length == 23) {
            return Family.IPV4;
        }
        int attribute = body + 4;
        int end = at + length;
        boolean emptyUnreach = length >= 29
                && (update[attribute] & (Attribute.OPTIONAL | Attribute.TRANSITIVE)) == Attribute.OPTIONAL
                && update[attribute + 1] == Attribute.MP_UNREACH_NLRI.code()
                && Attribute.valueStart(update, attribute) == end - 3
                && Attribute.end(update, attribute) == end;
        return emptyUnreach ? Family.of(Bytes.u16(update, end - 3), Bytes.u8(update, end - 1)) : null;
    }

    public static byte[] frame(int type, byte[] body) {
        ByteSink out = new ByteSink(HEADER + body.length);
        int start = begin(out, type);
        finish(out.bytes(body), start);
        return out.array();
    }

    static int begin(ByteSink out, int type) {
        int start = out.size();
        out.bytes(MARKER).u16(0).u8(type);
        return start;
    }

    static void finish(ByteSink out, int start) {
        out.setU16(start + 16, out.size() - start);
    }
}
