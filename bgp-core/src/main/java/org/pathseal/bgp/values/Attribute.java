package org.pathseal.bgp.values;

import org.jspecify.annotations.Nullable;

/** The path attributes that we know, with their type codes and the flags that their RFCs give them. */
public enum Attribute {
    ORIGIN(1, Attribute.TRANSITIVE),
    AS_PATH(2, Attribute.TRANSITIVE),
    NEXT_HOP(3, Attribute.TRANSITIVE),
    MULTI_EXIT_DISC(4, Attribute.OPTIONAL),
    LOCAL_PREF(5, Attribute.TRANSITIVE),
    ATOMIC_AGGREGATE(6, Attribute.TRANSITIVE),
    AGGREGATOR(7, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    COMMUNITIES(8, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    ORIGINATOR_ID(9, Attribute.OPTIONAL),
    CLUSTER_LIST(10, Attribute.OPTIONAL),
    MP_REACH_NLRI(14, Attribute.OPTIONAL),
    MP_UNREACH_NLRI(15, Attribute.OPTIONAL),
    EXTENDED_COMMUNITIES(16, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    AS4_PATH(17, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    AS4_AGGREGATOR(18, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    IPV6_EXTENDED_COMMUNITIES(25, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    LARGE_COMMUNITIES(32, Attribute.OPTIONAL | Attribute.TRANSITIVE),
    BGPSEC_PATH(33, Attribute.OPTIONAL),
    ONLY_TO_CUSTOMER(35, Attribute.OPTIONAL | Attribute.TRANSITIVE);

    public static final int OPTIONAL = 0x80;
    public static final int TRANSITIVE = 0x40;
    public static final int PARTIAL = 0x20;
    static final int EXTENDED_LENGTH = 0x10;
    public static final int MAX_LENGTH = 0xffff;

    private static final @Nullable Attribute[] BY_CODE = new Attribute[256];

    static {
        for (Attribute attribute : values()) {
            BY_CODE[attribute.code] = attribute;
        }
    }

    private final int code;
    private final int flags;

    Attribute(int code, int flags) {
        this.code = code;
        this.flags = flags;
    }

    public static @Nullable Attribute of(int code) {
        return BY_CODE[code];
    }

    public int code() {
        return code;
    }

    public int flags() {
        return flags;
    }

    /** Writes flags, type and length, with a second length octet only where it is needed. */
    public static void writeHeader(ByteSink out, int flags, int code, int length) {
        if (length > MAX_LENGTH) {
            throw new TooLongException();
        }
        if (length > 255) {
            out.u8(flags | EXTENDED_LENGTH).u8(code).u16(length);
        } else {
            out.u8(flags & ~EXTENDED_LENGTH).u8(code).u8(length);
        }
    }

    public void write(ByteSink out, byte[] value) {
        writeHeader(out, flags, code, value.length);
        out.bytes(value);
    }

    /** Where the value starts, for the attribute whose flags are at this offset. */
    public static int valueStart(byte[] wire, int at) {
        return at + ((wire[at] & EXTENDED_LENGTH) == 0 ? 3 : 4);
    }

    public static int end(byte[] wire, int at) {
        return (wire[at] & EXTENDED_LENGTH) == 0 ? at + 3 + Bytes.u8(wire, at + 2) : at + 4 + Bytes.u16(wire, at + 2);
    }

    /** An edit made an attribute longer than any message can carry. It costs that route and no more. */
    public static final class TooLongException extends RuntimeException {
        TooLongException() {
            super("an attribute grew past " + MAX_LENGTH + " octets", null, false, false);
        }
    }
}
