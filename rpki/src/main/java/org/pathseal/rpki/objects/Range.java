package org.pathseal.rpki.objects;

import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.OptionalInt;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/** Consecutive addresses or AS numbers, both ends included. */
public record Range(Kind kind, BigInteger low, BigInteger high) implements Comparable<Range> {
    /** What is numbered. */
    public enum Kind {
        IPV4(32),
        IPV6(128),
        AS(32);

        public final int bits;

        Kind(int bits) {
            this.bits = bits;
        }

        public static Kind of(Family family) {
            return family == Family.IPV4 ? IPV4 : IPV6;
        }
    }

    public static Range all(Kind kind) {
        return new Range(kind, BigInteger.ZERO, ones(kind.bits));
    }

    public static Range of(int asn) {
        BigInteger number = BigInteger.valueOf(Integer.toUnsignedLong(asn));
        return new Range(Kind.AS, number, number);
    }

    public static Range of(Prefix prefix) {
        Kind kind = Kind.of(prefix.family());
        byte[] leftAligned = ByteBuffer.allocate(16)
                .putLong(prefix.high())
                .putLong(prefix.low())
                .array();
        BigInteger low = new BigInteger(1, leftAligned, 0, kind.bits / 8);
        return new Range(kind, low, low.or(ones(kind.bits - prefix.length())));
    }

    private static BigInteger ones(int count) {
        return BigInteger.ONE.shiftLeft(count).subtract(BigInteger.ONE);
    }

    /** The length of the prefix that is exactly this range, if there is one. */
    public OptionalInt prefixLength() {
        int free = low.xor(high).bitLength();
        return high.subtract(low).equals(ones(free)) ? OptionalInt.of(kind.bits - free) : OptionalInt.empty();
    }

    /** True if the other starts beyond this with a gap between them, or is of a later kind. */
    boolean isApartBefore(Range other) {
        return kind != other.kind
                ? kind.compareTo(other.kind) < 0
                : high.add(BigInteger.ONE).compareTo(other.low) < 0;
    }

    @Override
    public int compareTo(Range other) {
        return kind != other.kind ? kind.compareTo(other.kind) : low.compareTo(other.low);
    }

    @Override
    public String toString() {
        if (kind != Kind.AS && prefixLength().isPresent()) {
            return text(low) + "/" + prefixLength().getAsInt();
        }
        return low.equals(high) ? text(low) : text(low) + "-" + text(high);
    }

    private String text(BigInteger value) {
        return switch (kind) {
            case AS -> "AS" + value;
            case IPV4 -> IpAddress.v4(value.intValue()).toString();
            case IPV6 -> new IpAddress(Family.IPV6, value.shiftRight(64).longValue(), value.longValue()).toString();
        };
    }
}
