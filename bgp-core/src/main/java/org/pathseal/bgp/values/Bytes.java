package org.pathseal.bgp.values;

import it.unimi.dsi.fastutil.HashCommon;
import java.util.concurrent.ThreadLocalRandom;

/** Big-endian reads from an array, and a hash that a peer cannot aim collisions at. */
public final class Bytes {
    public static final byte[] EMPTY = {};
    private static final long SEED = ThreadLocalRandom.current().nextLong();

    private Bytes() {}

    public static int u8(byte[] b, int at) {
        return b[at] & 0xff;
    }

    public static int u16(byte[] b, int at) {
        return (b[at] & 0xff) << 8 | (b[at + 1] & 0xff);
    }

    public static int i32(byte[] b, int at) {
        return b[at] << 24 | (b[at + 1] & 0xff) << 16 | (b[at + 2] & 0xff) << 8 | (b[at + 3] & 0xff);
    }

    public static long i64(byte[] b, int at) {
        return (long) i32(b, at) << 32 | (i32(b, at + 4) & 0xffffffffL);
    }

    /** Reads up to eight octets into the high end of a long. */
    public static long leftAligned(byte[] b, int at, int count) {
        long value = 0;
        for (int i = 0; i < Math.min(count, 8); i++) {
            value |= (b[at + i] & 0xffL) << (56 - 8 * i);
        }
        return value;
    }

    public static byte[] ofInt(int value) {
        return new byte[] {(byte) (value >> 24), (byte) (value >> 16), (byte) (value >> 8), (byte) value};
    }

    public static int hash(byte[] b) {
        long state = b.length;
        int at = 0;
        for (; at + 8 <= b.length; at += 8) {
            state = mix(state, i64(b, at));
        }
        return (int) mix(state, leftAligned(b, at, b.length - at));
    }

    static long mix(long state, long value) {
        return HashCommon.murmurHash3((state + SEED) ^ value);
    }
}
