package org.pathseal.drafts.common;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.input.BadInputException;

/** Reads the fields of a message in order. Running past its end is bad input. */
public final class Cursor {
    /** Two octets of type, two of length, and that many of value. */
    public record Tlv(int type, Cursor value) {}

    private final byte[] bytes;
    private int at;

    public Cursor(byte[] bytes) {
        this.bytes = bytes;
    }

    public static ByteSink tlv(ByteSink out, int type, byte[] value) {
        return out.u16(type).u16(value.length).bytes(value);
    }

    public static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new BadInputException(otherwise);
        }
    }

    /** The part of a BGP message behind its header. */
    public static Cursor body(byte[] message, int maxLength) {
        require(
                message.length <= maxLength && message.length > Messages.HEADER,
                "it is empty, or longer than " + maxLength + " octets");
        return new Cursor(Arrays.copyOfRange(message, Messages.HEADER, message.length));
    }

    public int left() {
        return bytes.length - at;
    }

    public boolean hasMore() {
        return left() > 0;
    }

    public byte[] take(int count) {
        require(count <= left(), "a field runs past the end");
        at += count;
        return Arrays.copyOfRange(bytes, at - count, at);
    }

    public byte[] rest() {
        return take(left());
    }

    public int u8() {
        return Bytes.u8(take(1), 0);
    }

    public int u16() {
        return Bytes.u16(take(2), 0);
    }

    public int i32() {
        return Bytes.i32(take(4), 0);
    }

    public long i64() {
        return Bytes.i64(take(8), 0);
    }

    public Tlv tlv() {
        return new Tlv(u16(), new Cursor(take(u16())));
    }

    public static Family family(int afi, int safi) {
        Family family = Family.of(afi, safi);
        if (family == null) {
            throw new BadInputException("AFI " + afi + " with SAFI " + safi + " is not IPv4 or IPv6 unicast");
        }
        return family;
    }

    /** A length and then the prefix, as in RFC 4760. */
    public Prefix prefix(Family family) {
        int length = u8();
        require(length <= family.bits(), "a prefix is too long for its family");
        return Prefix.read(family, take((length + 7) / 8), 0, length);
    }

    public <T> List<T> all(Function<Cursor, T> reader) {
        List<T> items = new ArrayList<>();
        while (hasMore()) {
            items.add(reader.apply(this));
        }
        return items;
    }

    /** Reads one thing, which must be all that is left. */
    public <T> T only(Function<Cursor, T> reader) {
        T item = reader.apply(this);
        require(!hasMore(), "a field is too long");
        return item;
    }
}
