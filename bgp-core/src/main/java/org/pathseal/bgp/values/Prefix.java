package org.pathseal.bgp.values;

import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** A prefix, left-aligned in 128 bits. The constructor clears the bits past its length. */
public record Prefix(Family family, long high, long low, int length) implements Comparable<Prefix> {
    public Prefix {
        if (length < 0 || length > family.bits()) {
            throw new IllegalArgumentException("prefix length " + length);
        }
        high &= mask(length);
        low &= mask(length - 64);
    }

    public static Prefix of(IpAddress address, int length) {
        return new Prefix(address.family(), address.high(), address.low(), length);
    }

    public static Prefix host(IpAddress address) {
        return of(address, address.family().bits());
    }

    /** Reads the {@link #octets} that a prefix of this length takes on the wire. */
    public static Prefix read(Family family, byte[] bytes, int at, int length) {
        int octets = (length + 7) / 8;
        return new Prefix(
                family, Bytes.leftAligned(bytes, at, octets), Bytes.leftAligned(bytes, at + 8, octets - 8), length);
    }

    public static Prefix parse(String text) {
        int slash = text.indexOf('/');
        if (slash < 0) {
            throw new BadInputException(Text.quote(text) + " is not a prefix such as 192.0.2.0/24");
        }
        IpAddress address = IpAddress.parse(text.substring(0, slash));
        long length = Text.digits(text.substring(slash + 1).strip());
        if (length < 0 || length > address.family().bits()) {
            throw new BadInputException(Text.quote(text) + " needs a length from 0 to "
                    + address.family().bits());
        }
        Prefix prefix = of(address, (int) length);
        if (prefix.high != address.high() || prefix.low != address.low()) {
            throw new BadInputException(Text.quote(text) + " has host bits set; the prefix is " + prefix);
        }
        return prefix;
    }

    /** A long with this many leading ones; fewer than none and more than 64 are allowed. */
    public static long mask(int bits) {
        return bits <= 0 ? 0 : bits >= 64 ? -1 : -1L << (64 - bits);
    }

    public IpAddress address() {
        return new IpAddress(family, high, low);
    }

    public int octets() {
        return (length + 7) / 8;
    }

    public Prefix shortenedTo(int newLength) {
        return new Prefix(family, high, low, newLength);
    }

    /** True if the other prefix is this one or lies inside it. */
    public boolean covers(Prefix other) {
        return family == other.family
                && length <= other.length
                && (other.high & mask(length)) == high
                && (other.low & mask(length - 64)) == low;
    }

    /** Writes the length and the significant octets (RFC 4271 section 4.3). */
    public void writeTo(ByteSink out) {
        out.u8(length).leading(high, low, octets());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Prefix that
                && high == that.high
                && low == that.low
                && length == that.length
                && family == that.family;
    }

    @Override
    public int hashCode() {
        return hash(high, low, length);
    }

    public static int hash(long high, long low, int length) {
        return (int) Bytes.mix(low == 0 ? length : Bytes.mix(length, low), high);
    }

    @Override
    public int compareTo(Prefix other) {
        int order = address().compareTo(other.address());
        return order != 0 ? order : Integer.compare(length, other.length);
    }

    @Override
    public String toString() {
        return address() + "/" + length;
    }
}
