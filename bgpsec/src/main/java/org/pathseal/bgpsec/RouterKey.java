package org.pathseal.bgpsec;

import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgpsec.ecdsa.PublicPoint;

/** A public key that may sign for an AS, as the RPKI publishes it. */
public final class RouterKey implements Comparable<RouterKey> {
    /** What a signature names its key by. */
    record Id(int asn, long skiHigh, long skiMiddle, int skiLow) {
        static Id of(int asn, byte[] ski) {
            return new Id(asn, Bytes.i64(ski, 0), Bytes.i64(ski, 8), Bytes.i32(ski, 16));
        }
    }

    private final int asn;
    private final byte[] ski;
    private final byte[] spki;
    private final PublicPoint point;

    /** An SKI of another size is cut or padded on the right (RFC 8205 section 6.2). */
    public RouterKey(int asn, byte[] ski, byte[] spki) {
        this.asn = asn;
        this.ski = Arrays.copyOf(ski, SecurePath.SKI_LENGTH);
        this.point = new PublicPoint(spki);
        this.spki = point.spki();
    }

    public int asn() {
        return asn;
    }

    public byte[] ski() {
        return ski.clone();
    }

    public byte[] spki() {
        return spki.clone();
    }

    Id id() {
        return Id.of(asn, ski);
    }

    PublicPoint point() {
        return point;
    }

    /** The order in which an RTR cache sends them. */
    @Override
    public int compareTo(RouterKey other) {
        int order = Arrays.compareUnsigned(ski, other.ski);
        order = order != 0 ? order : Integer.compare(spki.length, other.spki.length);
        order = order != 0 ? order : Arrays.compareUnsigned(spki, other.spki);
        return order != 0 ? order : Integer.compareUnsigned(asn, other.asn);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof RouterKey that && compareTo(that) == 0;
    }

    @Override
    public int hashCode() {
        return (Bytes.hash(ski) + asn) * 31 + Bytes.hash(spki);
    }

    @Override
    public String toString() {
        return Asn.format(asn) + " SKI " + HexFormat.of().withUpperCase().formatHex(ski);
    }
}
