package org.pathseal.bgp.wire;

import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;

/** One capability of an OPEN (RFC 5492), as code and value. */
public record Capability(int code, byte[] value) {
    public static final int MULTIPROTOCOL = 1;
    public static final int ROUTE_REFRESH = 2;
    public static final int EXTENDED_NEXT_HOP = 5;
    public static final int EXTENDED_MESSAGE = 6;
    public static final int BGPSEC = 7;
    public static final int ROLE = 9;
    public static final int GRACEFUL_RESTART = 64;
    public static final int FOUR_OCTET_AS = 65;
    public static final int ADD_PATH = 69;
    public static final int ENHANCED_REFRESH = 70;
    public static final int LONG_LIVED_RESTART = 71;

    public static Capability flag(int code) {
        return new Capability(code, Bytes.EMPTY);
    }

    public static Capability of(int code, ByteSink value) {
        return new Capability(code, value.toBytes());
    }

    public static Capability multiprotocol(Family family) {
        return of(MULTIPROTOCOL, new ByteSink().u16(family.afi()).u8(0).u8(Family.UNICAST));
    }

    /** RFC 8205 section 2.1, version 0. */
    public static Capability bgpsec(Family family, boolean send) {
        return of(BGPSEC, new ByteSink().u8(send ? 0x08 : 0).u16(family.afi()));
    }

    public void writeTo(ByteSink out) {
        out.u8(code).u8(value.length).bytes(value);
    }

    /** False if the length is wrong for a capability that we know. */
    boolean isWellFormed() {
        return switch (code) {
            case MULTIPROTOCOL, FOUR_OCTET_AS -> value.length == 4;
            case EXTENDED_NEXT_HOP -> value.length % 6 == 0;
            case BGPSEC -> value.length == 3;
            case ROLE -> value.length == 1;
            case GRACEFUL_RESTART -> value.length % 4 == 2;
            case ADD_PATH -> value.length % 4 == 0;
            case LONG_LIVED_RESTART -> value.length % 7 == 0;
            default -> true;
        };
    }
}
