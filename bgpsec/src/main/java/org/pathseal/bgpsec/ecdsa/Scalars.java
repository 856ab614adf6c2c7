package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;
import java.util.List;
import org.bouncycastle.util.BigIntegers;

/** Numbers modulo the group's order n. */
final class Scalars {
    private static final BigInteger RECIPROCAL = BigInteger.ONE.shiftLeft(512).divide(P256.N);
    /**
     * A scalar as an odd number, or the opposite of one.
     *
     * @param sign 0, or -1 for the opposite
     */
    record Odd(long[] words, int sign) {
        /** As n is odd, either k or n - k is. */
        static Odd of(BigInteger k) {
            return k.testBit(0) ? new Odd(Scalars.words(k), 0) : new Odd(Scalars.words(P256.N.subtract(k)), -1);
        }
    }

    private Scalars() {}

    /** The least significant first, with zeros to spare at the top. */
    static long[] words(BigInteger value) {
        byte[] bytes = value.toByteArray();
        long[] words = new long[6];
        for (int i = 0; i < bytes.length; i++) {
            words[i >> 3] |= (bytes[bytes.length - 1 - i] & 0xffL) << (8 * (i & 7));
        }
        return words;
    }

    static long bits(long[] words, int from, int count) {
        int shift = from & 63;
        return (words[from >> 6] >>> shift | words[(from >> 6) + 1] << 1 << (63 - shift)) & ((1L << count) - 1);
    }

    /** For factors below 2^256. Barrett's estimate of the quotient is at most 2 short, and spares a slow division. */
    static BigInteger multiply(BigInteger a, BigInteger b) {
        BigInteger product = a.multiply(b);
        BigInteger quotient = product.shiftRight(224).multiply(RECIPROCAL).shiftRight(288);
        BigInteger rest = product.subtract(quotient.multiply(P256.N));
        while (rest.compareTo(P256.N) >= 0) {
            rest = rest.subtract(P256.N);
        }
        return rest;
    }

    /** Inverts them all for the price of one inversion and three multiplications each. None may be zero. */
    static BigInteger[] invertAll(List<BigInteger> values) {
        BigInteger[] results = new BigInteger[values.size()];
        BigInteger product = BigInteger.ONE;
        for (int i = 0; i < results.length; i++) {
            results[i] = product;
            product = multiply(product, values.get(i));
        }
        BigInteger inverse = BigIntegers.modOddInverseVar(P256.N, product);
        for (int i = results.length - 1; i >= 0; i--) {
            results[i] = multiply(results[i], inverse);
            inverse = multiply(inverse, values.get(i));
        }
        return results;
    }
}
