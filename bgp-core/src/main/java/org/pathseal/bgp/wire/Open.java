package org.pathseal.bgp.wire;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;

/**
 * An OPEN message (RFC 4271 section 4.2).
 *
 * @param asn from the 4-octet capability where there is one (RFC 6793 section 4.1)
 */
public record Open(int asn, int holdSeconds, int routerId, List<Capability> capabilities) {
    private static final int VERSION = 4;
    private static final int CAPABILITIES = 2;
    /** RFC 9072. */
    private static final int EXTENDED = 255;

    private static final int PARAMETERS_AT = 29;

    public static Open decode(byte[] message) throws ProtocolException {
        if (message[19] != VERSION) {
            throw new ProtocolException(
                    Notification.UNSUPPORTED_VERSION.with((byte) 0, (byte) VERSION),
                    "version " + Bytes.u8(message, 19));
        }
        int length = Bytes.u8(message, 28);
        boolean extended = length > 0 && message.length >= PARAMETERS_AT + 3 && Bytes.u8(message, 29) == EXTENDED;
        int at = extended ? PARAMETERS_AT + 3 : PARAMETERS_AT;
        require(at + (extended ? Bytes.u16(message, 30) : length) == message.length, "the parameters' length is wrong");
        List<Capability> capabilities = new ArrayList<>();
        while (at < message.length) {
            int start = at + (extended ? 3 : 2);
            require(start <= message.length, "a parameter is cut short");
            int end = start + (extended ? Bytes.u16(message, at + 1) : Bytes.u8(message, at + 1));
            require(end <= message.length, "a parameter is cut short");
            if (message[at] != CAPABILITIES) {
                throw new ProtocolException(Notification.UNSUPPORTED_PARAMETER, "parameter " + Bytes.u8(message, at));
            }
            readCapabilities(message, start, end, capabilities);
            at = end;
        }
        int asn = Bytes.u16(message, 20);
        if (asn == 0) { // RFC 7607 section 2
            throw new ProtocolException(Notification.BAD_PEER_AS, "it names AS0");
        }
        for (Capability capability : capabilities) {
            if (capability.code() == Capability.FOUR_OCTET_AS) {
                asn = Bytes.i32(capability.value(), 0);
            }
        }
        return new Open(asn, Bytes.u16(message, 22), Bytes.i32(message, 24), capabilities);
    }

    private static void readCapabilities(byte[] message, int from, int to, List<Capability> into)
            throws ProtocolException {
        for (int at = from; at < to; ) {
            require(at + 2 <= to && at + 2 + Bytes.u8(message, at + 1) <= to, "a capability is cut short");
            int end = at + 2 + Bytes.u8(message, at + 1);
            Capability capability = new Capability(Bytes.u8(message, at), Arrays.copyOfRange(message, at + 2, end));
            require(capability.isWellFormed(), "capability " + capability.code() + " has a wrong length");
            into.add(capability);
            at = end;
        }
    }

    private static void require(boolean holds, String otherwise) throws ProtocolException {
        if (!holds) {
            throw new ProtocolException(Notification.MALFORMED_OPEN, otherwise);
        }
    }

    /** The value of each instance of a capability. */
    public List<byte[]> values(int code) {
        return capabilities.stream()
                .filter(c -> c.code() == code)
                .map(Capability::value)
                .toList();
    }

    public boolean has(int code) {
        return !values(code).isEmpty();
    }

    public byte[] encode() {
        return encode(false);
    }

    public byte[] encode(boolean alwaysExtended) {
        ByteSink list = new ByteSink();
        capabilities.forEach(capability -> capability.writeTo(list));
        ByteSink body = new ByteSink()
                .u8(VERSION)
                .u16(Asn.fitsTwoOctets(asn) ? asn : Asn.TRANS)
                .u16(holdSeconds)
                .i32(routerId);
        if (list.size() == 0) {
            body.u8(0);
        } else if (list.size() + 2 <= 255 && !alwaysExtended) {
            body.u8(list.size() + 2).u8(CAPABILITIES).u8(list.size());
        } else {
            body.u8(EXTENDED).u8(EXTENDED).u16(list.size() + 3).u8(CAPABILITIES).u16(list.size());
        }
        return Messages.frame(Messages.OPEN, body.bytes(list.toBytes()).toBytes());
    }
}
