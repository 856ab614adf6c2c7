package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;

/**
 * A running sum of points in each lane, in XYZZ coordinates: x = X / ZZ and y = Y / ZZZ. One thread uses an instance.
 *
 * <p>The addition has no branches. Adding a point to itself or its opposite makes ZZ zero, and it then stays zero, so
 * one test at the end finds every lane that met such a case.
 *
 * <p><b>Value bounds</b>, in multiples of p, where a product lies in [ab/32, ab/32 + 1). Let |X| < 4, |Y| < 1.5, and ZZ,
 * ZZZ and the addend be below 1.1 in size. Then |H| < 5.1, HH < 1.82, HHH is in (-0.3, 1.3), V in (-0.23, 1.23), |S| < 2.6
 * and SS < 1.22. So the new X is in (-3.8, 2), the new |Y| is below 1.5, and ZZ and ZZZ are below 1.1 again.
 */
final class PointSums {
    static final long[] ONE =
            Field.constant(BigInteger.ONE.shiftLeft(Field.LIMBS * Field.BITS).mod(P256.P));

    private static final long[] R_SQUARED = Field.constant(
            BigInteger.ONE.shiftLeft(2 * Field.LIMBS * Field.BITS).mod(P256.P));
    private static final long[] PLAIN_ONE = Field.constant(BigInteger.ONE);
    private static final long[] PLAIN_P = Field.constant(P256.P);

    /** The affine point that {@link #start} and {@link #add} take. */
    final long[] addendX = Field.newNumber();

    final long[] addendY = Field.newNumber();
    final long[] x = Field.newNumber();
    final long[] y = Field.newNumber();
    final long[] zz = Field.newNumber();
    final long[] zzz = Field.newNumber();

    private final Field field;
    private final long[] h = Field.newNumber();
    private final long[] s = Field.newNumber();
    private final long[] hh = Field.newNumber();
    private int lanes;

    PointSums(Field field) {
        this.field = field;
    }

    void start(int laneCount) {
        lanes = laneCount;
        System.arraycopy(addendX, 0, x, 0, x.length);
        System.arraycopy(addendY, 0, y, 0, y.length);
        System.arraycopy(ONE, 0, zz, 0, zz.length);
        System.arraycopy(ONE, 0, zzz, 0, zzz.length);
        field.carry(y, lanes);
    }

    /** Ten multiplications. */
    void add() {
        field.multiply(h, addendX, zz, lanes);
        field.multiply(s, addendY, zzz, lanes);
        field.subtract(h, h, x, lanes);
        field.subtract(s, s, y, lanes);
        field.multiply(hh, h, h, lanes);
        long[] hhh = h;
        long[] v = hh;
        field.multiply(hhh, h, hh, lanes);
        field.multiply(zz, zz, hh, lanes);
        field.multiply(v, x, hh, lanes);
        field.multiply(zzz, zzz, hhh, lanes);
        // X = SS - HHH - 2V
        field.multiply(x, s, s, lanes);
        field.subtract(x, x, hhh, lanes);
        field.subtract(x, x, v, lanes);
        field.subtract(x, x, v, lanes);
        field.carry(x, lanes);
        // Y = S (V - X) - Y HHH
        field.subtract(v, v, x, lanes);
        field.multiply(y, y, hhh, lanes);
        field.multiply(s, s, v, lanes);
        field.subtract(y, s, y, lanes);
        field.carry(y, lanes);
    }

    /** The lanes, as bits, whose sum is not to be trusted. */
    int exceptional() {
        return zeros(zz);
    }

    /** The lanes, as bits, whose affine x is the given plain number. That is used up. */
    int whereXIs(long[] plain) {
        toMontgomery(plain, lanes);
        field.multiply(plain, plain, zz, lanes);
        field.subtract(plain, plain, x, lanes);
        return zeros(plain);
    }

    void toMontgomery(long[] plain, int laneCount) {
        field.multiply(plain, plain, R_SQUARED, laneCount);
    }

    /** Divided by R, a value below 8p in size comes out from 0 to p, so a multiple of p is one of those two. */
    private int zeros(long[] number) {
        field.multiply(h, number, PLAIN_ONE, lanes);
        int found = 0;
        for (int lane = 0; lane < lanes; lane++) {
            long fromZero = 0;
            long fromP = 0;
            for (int i = lane; i < h.length; i += Field.LANES) {
                fromZero |= h[i];
                fromP |= h[i] ^ PLAIN_P[i];
            }
            found |= fromZero == 0 || fromP == 0 ? 1 << lane : 0;
        }
        return found;
    }
}
