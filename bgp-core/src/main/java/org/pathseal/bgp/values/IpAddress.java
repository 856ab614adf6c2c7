package org.pathseal.bgp.values;

import java.net.InetAddress;
import java.net.UnknownHostException;
import org.jspecify.annotations.Nullable;

/** An address, left-aligned in 128 bits so that both families share the same arithmetic. */
public record IpAddress(Family family, long high, long low) implements Comparable<IpAddress> {
    public static IpAddress v4(int address) {
        return new IpAddress(Family.IPV4, (long) address << 32, 0);
    }

    public static IpAddress read(Family family, byte[] bytes, int at) {
        return family == Family.IPV4
                ? v4(Bytes.i32(bytes, at))
                : new IpAddress(family, Bytes.i64(bytes, at), Bytes.i64(bytes, at + 8));
    }

    public static IpAddress of(InetAddress address) {
        byte[] bytes = address.getAddress();
        return read(bytes.length == 4 ? Family.IPV4 : Family.IPV6, bytes, 0);
    }

    /** Reads a literal in any of its spellings. Never asks the DNS. */
    public static IpAddress parse(String text) {
        return AddressText.parse(text);
    }

    public int v4Bits() {
        return (int) (high >>> 32);
    }

    public boolean isUnspecified() {
        return high == 0 && low == 0;
    }

    public boolean isLinkLocal() {
        return family == Family.IPV6 && high >>> 54 == 0xfe80 >>> 6;
    }

    public boolean isLoopback() {
        return family == Family.IPV4 ? high >>> 56 == 127 : high == 0 && low == 1;
    }

    /** False for the unspecified address and multicast, and in IPv4 for 0.0.0.0/8 and 240.0.0.0/4. */
    public boolean isHost() {
        if (family == Family.IPV6) {
            return !isUnspecified() && high >>> 56 != 0xff;
        }
        return high >>> 56 != 0 && high >>> 60 < 0xe;
    }

    /** This IPv4 address as {@code ::ffff:a.b.c.d}. */
    public IpAddress mappedToV6() {
        return new IpAddress(Family.IPV6, 0, 0xffffL << 32 | high >>> 32);
    }

    /** The IPv4 address that {@code ::ffff:a.b.c.d} stands for. Any other address is returned as it is. */
    public IpAddress unmapped() {
        return isMapped() ? v4((int) low) : this;
    }

    public boolean isMapped() {
        return high == 0 && low >>> 32 == 0xffff;
    }

    public IpAddress plus(int offset) {
        return family == Family.IPV4 ? v4(v4Bits() + offset) : new IpAddress(family, high, low + offset);
    }

    public void writeTo(ByteSink out) {
        out.leading(high, low, family.octets());
    }

    public InetAddress toInet() {
        try {
            return InetAddress.getByAddress(
                    new ByteSink(16).leading(high, low, family.octets()).toBytes());
        } catch (UnknownHostException impossible) {
            throw new IllegalStateException(impossible);
        }
    }

    // Written out because a record's own methods are slow until the JIT compiler has seen them.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof IpAddress that && high == that.high && low == that.low && family == that.family;
    }

    @Override
    public int hashCode() {
        return (int) Bytes.mix(high, low * 31);
    }

    @Override
    public int compareTo(IpAddress other) {
        if (family != other.family) {
            return family.compareTo(other.family);
        }
        return high != other.high ? Long.compareUnsigned(high, other.high) : Long.compareUnsigned(low, other.low);
    }

    @Override
    public String toString() {
        return AddressText.format(this);
    }
}
