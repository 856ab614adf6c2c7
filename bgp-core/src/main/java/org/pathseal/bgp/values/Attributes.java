package org.pathseal.bgp.values;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The attributes of a route, kept as they go on the wire: in type order and with 4-octet AS numbers. The next hop is
 * apart, because its encoding depends on the family. A signed route has both its BGPsec_PATH and the AS_PATH rebuilt
 * from it.
 */
public final class Attributes {
    public static final int DEFAULT_LOCAL_PREF = 100;
    /** ORIGIN IGP and an empty path: where our own routes start. */
    public static final Attributes OWN = new Attributes(Bytes.EMPTY, NextHop.SELF)
            .with(Attribute.ORIGIN, new byte[1])
            .withPath(AsPath.EMPTY);

    private final byte[] wire;
    private final NextHop nextHop;
    private int hash;

    /** Takes over an array of well-formed attributes in type order. */
    public Attributes(byte[] wire, NextHop nextHop) {
        this.wire = wire;
        this.nextHop = nextHop;
    }

    /** The shared array itself, which nobody may change. */
    public byte[] wire() {
        return wire;
    }

    public NextHop nextHop() {
        return nextHop;
    }

    public boolean has(Attribute attribute) {
        return find(attribute) >= 0;
    }

    /** A copy of the value, which is empty if the attribute is absent. */
    public byte[] value(Attribute attribute) {
        int at = find(attribute);
        return at < 0 ? Bytes.EMPTY : Arrays.copyOfRange(wire, Attribute.valueStart(wire, at), Attribute.end(wire, at));
    }

    public int intValue(Attribute attribute, int absent) {
        int at = find(attribute);
        return at < 0 ? absent : Bytes.i32(wire, Attribute.valueStart(wire, at));
    }

    public Origin origin() {
        return Origin.of(wire[Attribute.valueStart(wire, find(Attribute.ORIGIN))]);
    }

    public AsPath path() {
        int at = find(Attribute.AS_PATH);
        return new AsPath(wire, Attribute.valueStart(wire, at), Attribute.end(wire, at));
    }

    public @Nullable SecurePath securePath() {
        return has(Attribute.BGPSEC_PATH) ? SecurePath.parse(value(Attribute.BGPSEC_PATH)) : null;
    }

    public int localPref() {
        return intValue(Attribute.LOCAL_PREF, DEFAULT_LOCAL_PREF);
    }

    /** True if a list of 32-bit values, such as COMMUNITIES or CLUSTER_LIST, holds this one. */
    public boolean lists(Attribute attribute, int wanted) {
        int at = find(attribute);
        if (at >= 0) {
            for (int i = Attribute.valueStart(wire, at); i < Attribute.end(wire, at); i += 4) {
                if (Bytes.i32(wire, i) == wanted) {
                    return true;
                }
            }
        }
        return false;
    }

    /** The type codes present, in order. */
    public int[] codes() {
        IntArrayList codes = new IntArrayList();
        for (int at = 0; at < wire.length; at = Attribute.end(wire, at)) {
            codes.add(Bytes.u8(wire, at + 1));
        }
        return codes.toIntArray();
    }

    /** Sets an attribute. One that was marked Partial stays so (RFC 4271 section 5). */
    public Attributes with(Attribute attribute, byte[] value) {
        int at = seek(attribute.code());
        boolean replaces = holds(at, attribute.code());
        int rest = replaces ? Attribute.end(wire, at) : at;
        int flags = attribute.flags() | (replaces ? wire[at] & Attribute.PARTIAL : 0);
        int size = at + (value.length > 255 ? 4 : 3) + value.length + wire.length - rest;
        ByteSink out = new ByteSink(size).bytes(wire, 0, at);
        Attribute.writeHeader(out, flags, attribute.code(), value.length);
        return new Attributes(
                out.bytes(value).bytes(wire, rest, wire.length - rest).array(), nextHop);
    }

    public Attributes with(Attribute attribute, int value) {
        return with(attribute, Bytes.ofInt(value));
    }

    public Attributes withPath(AsPath path) {
        return with(Attribute.AS_PATH, path.toBytes());
    }

    public Attributes withNextHop(NextHop newNextHop) {
        return newNextHop.equals(nextHop) ? this : new Attributes(wire, newNextHop);
    }

    public Attributes without(Attribute attribute) {
        return without(attribute.code());
    }

    public Attributes without(int code) {
        int at = seek(code);
        if (!holds(at, code)) {
            return this;
        }
        int rest = Attribute.end(wire, at);
        ByteSink out = new ByteSink(at + wire.length - rest);
        return new Attributes(
                out.bytes(wire, 0, at).bytes(wire, rest, wire.length - rest).array(), nextHop);
    }

    /** The offset of an attribute in {@link #wire}, or -1. */
    public int find(Attribute attribute) {
        int at = seek(attribute.code());
        return holds(at, attribute.code()) ? at : -1;
    }

    /** The offset at which an attribute of this type is, or would go. */
    int seek(int code) {
        int at = 0;
        while (at < wire.length && Bytes.u8(wire, at + 1) < code) {
            at = Attribute.end(wire, at);
        }
        return at;
    }

    private boolean holds(int at, int code) {
        return at < wire.length && Bytes.u8(wire, at + 1) == code;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other
                || (other instanceof Attributes that && Arrays.equals(wire, that.wire) && nextHop.equals(that.nextHop));
    }

    @Override
    public int hashCode() {
        if (hash == 0) {
            hash = Bytes.hash(wire) + nextHop.hashCode();
        }
        return hash;
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(wire) + " via " + nextHop;
    }
}
