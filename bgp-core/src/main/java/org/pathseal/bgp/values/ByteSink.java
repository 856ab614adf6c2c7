package org.pathseal.bgp.values;

import java.util.Arrays;

/** A growing big-endian buffer. Not thread-safe. */
public final class ByteSink {
    private byte[] bytes;
    private int size;

    public ByteSink() {
        this(64);
    }

    public ByteSink(int capacity) {
        bytes = new byte[capacity];
    }

    public int size() {
        return size;
    }

    /** The buffer itself, of which {@link #size} octets are in use, until the next write. */
    public byte[] array() {
        return bytes;
    }

    public ByteSink u8(int value) {
        int at = reserve(1);
        bytes[at] = (byte) value;
        return this;
    }

    public ByteSink u16(int value) {
        setU16(reserve(2), value);
        return this;
    }

    public ByteSink i32(int value) {
        int at = reserve(4);
        setU16(at, value >> 16);
        setU16(at + 2, value);
        return this;
    }

    public ByteSink i64(long value) {
        return i32((int) (value >> 32)).i32((int) value);
    }

    public ByteSink bytes(byte[] source) {
        return bytes(source, 0, source.length);
    }

    public ByteSink bytes(byte[] source, int from, int length) {
        int at = reserve(length);
        System.arraycopy(source, from, bytes, at, length);
        return this;
    }

    /** Writes the first octets of a 128-bit value. */
    public ByteSink leading(long high, long low, int octets) {
        int at = reserve(octets);
        for (int i = 0; i < octets; i++) {
            bytes[at + i] = (byte) (i < 8 ? high >>> (56 - 8 * i) : low >>> (120 - 8 * i));
        }
        return this;
    }

    public void setU16(int at, int value) {
        bytes[at] = (byte) (value >> 8);
        bytes[at + 1] = (byte) value;
    }

    /** Makes room for octets that the caller writes into {@link #array}, and returns their offset. */
    public int reserve(int length) {
        if (size + length > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(size + length, bytes.length * 2));
        }
        size += length;
        return size - length;
    }

    public void clear() {
        size = 0;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(bytes, size);
    }
}
