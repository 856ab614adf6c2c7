package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;
import org.jspecify.annotations.Nullable;

/** The two numbers of a signature. */
record Signature(BigInteger r, BigInteger s) {
    /** From here on, r + n is not below p, so the point's x can only be r itself. */
    private static final BigInteger LEAST_ORDINARY_R = P256.P.subtract(P256.N);

    /** Returns null for anything but canonical DER with ordinary numbers. The library then decides. */
    static @Nullable Signature parseOrdinary(byte[] der) {
        if (der.length < 8 || der.length > P256.MAX_SIGNATURE_OCTETS || der[0] != 0x30 || der[1] != der.length - 2) {
            return null;
        }
        BigInteger r = integer(der, 2);
        int second = 4 + der[3];
        BigInteger s = r == null ? null : integer(der, second);
        if (r == null || s == null || second + 2 + der[second + 1] != der.length) {
            return null;
        }
        boolean ordinary = r.compareTo(LEAST_ORDINARY_R) >= 0
                && r.compareTo(P256.N) < 0
                && s.signum() > 0
                && s.compareTo(P256.N) < 0;
        return ordinary ? new Signature(r, s) : null;
    }

    /** A non-negative INTEGER in its shortest form. */
    private static @Nullable BigInteger integer(byte[] der, int at) {
        if (at + 2 >= der.length || der[at] != 2 || der[at + 1] < 1 || at + 2 + der[at + 1] > der.length) {
            return null;
        }
        boolean padded = der[at + 1] > 1 && der[at + 2] == 0 && der[at + 3] >= 0;
        return der[at + 2] < 0 || padded ? null : new BigInteger(1, der, at + 2, der[at + 1]);
    }
}
