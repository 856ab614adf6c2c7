package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;
import org.bouncycastle.math.ec.ECPoint;

/**
 * For each window j of a scalar, the odd multiples of 2^(width j) times one point. Any multiple of the point is then a
 * sum of one entry or its opposite from each window, with no doubling and no window left out.
 */
final class Multiples {
    private static final int INTS_PER_POINT = 2 * Field.LIMBS;
    private static final BigInteger INVERSION_EXPONENT = P256.P.subtract(BigInteger.TWO);

    final int width;
    final int windows;
    private final int perWindow;
    private final int[] points;

    Multiples(ECPoint point, int width, Field field) {
        this.width = width;
        this.windows = windows(width);
        this.perWindow = 1 << (width - 1);
        this.points = new int[windows * perWindow * INTS_PER_POINT];
        ECPoint[] bases = new ECPoint[2 * windows];
        for (int j = 0; j < windows; j++) {
            bases[2 * j] = j == 0 ? point : bases[2 * j - 1].timesPow2(width - 1);
            bases[2 * j + 1] = bases[2 * j].twice();
        }
        P256.DOMAIN.getCurve().normalizeAll(bases);
        for (int first = 0; first < windows; first += Field.LANES) {
            fill(bases, first, Math.min(Field.LANES, windows - first), field);
        }
    }

    static long octets(int width) {
        return (4L * INTS_PER_POINT * windows(width)) << (width - 1);
    }

    private static int windows(int width) {
        return (256 + width - 1) / width;
    }

    /**
     * Finds the term of one window of an odd scalar k, as the offset of an entry, complemented for its opposite. With N
     * bits in all windows, the digits e of (k + 2^N - 1) / 2 give k as the sum of the odd digits 2e - (2^width - 1).
     */
    int term(Scalars.Odd scalar, int window) {
        int digit =
                (int) Scalars.bits(scalar.words(), window * width + 1, width) | (window == windows - 1 ? perWindow : 0);
        int below = (digit - perWindow) >> 31;
        int at = (window * perWindow + ((digit - perWindow) ^ below)) * INTS_PER_POINT;
        return at ^ below ^ scalar.sign();
    }

    /** Reads both ends of an entry. Done for all lanes before any is copied, their cache misses overlap. */
    int touch(int term) {
        int at = term ^ (term >> 31);
        return points[at] + points[at + INTS_PER_POINT - 1];
    }

    void select(int term, PointSums sums, int lane) {
        int flip = term >> 31;
        int at = term ^ flip;
        for (int limb = 0; limb < Field.LIMBS; limb++) {
            sums.addendX[limb * Field.LANES + lane] = points[at + limb];
            sums.addendY[limb * Field.LANES + lane] = (long) (points[at + Field.LIMBS + limb] ^ flip) - flip;
        }
    }

    /** A window to a lane. Each entry is the last plus twice the first, and one inversion makes them all affine. */
    private void fill(ECPoint[] bases, int firstWindow, int lanes, Field field) {
        PointSums sums = new PointSums(field);
        load(bases, 2 * firstWindow, lanes, sums);
        sums.start(lanes);
        load(bases, 2 * firstWindow + 1, lanes, sums);
        long[][][] entries = new long[perWindow][][];
        long[] product = PointSums.ONE.clone();
        for (int i = 0; i < perWindow; i++) {
            entries[i] =
                    new long[][] {sums.x.clone(), sums.y.clone(), sums.zz.clone(), sums.zzz.clone(), product.clone()};
            field.multiply(product, product, sums.zzz, lanes);
            sums.add();
        }
        long[] inverse = invert(product, lanes, field);
        for (int i = perWindow - 1; i >= 0; i--) {
            long[] x = entries[i][0];
            long[] y = entries[i][1];
            long[] scale = entries[i][4];
            field.multiply(scale, scale, inverse, lanes); // 1 / ZZZ
            field.multiply(inverse, inverse, entries[i][3], lanes);
            field.multiply(y, y, scale, lanes);
            field.multiply(scale, scale, entries[i][2], lanes); // 1 / Z
            field.multiply(scale, scale, scale, lanes);
            field.multiply(x, x, scale, lanes);
            for (int lane = 0; lane < lanes; lane++) {
                int at = ((firstWindow + lane) * perWindow + i) * INTS_PER_POINT;
                for (int limb = 0; limb < Field.LIMBS; limb++) {
                    points[at + limb] = (int) x[limb * Field.LANES + lane];
                    points[at + Field.LIMBS + limb] = (int) y[limb * Field.LANES + lane];
                }
            }
        }
    }

    private static void load(ECPoint[] bases, int first, int lanes, PointSums sums) {
        for (int lane = 0; lane < lanes; lane++) {
            Field.set(
                    sums.addendX,
                    lane,
                    bases[first + 2 * lane].getAffineXCoord().toBigInteger());
            Field.set(
                    sums.addendY,
                    lane,
                    bases[first + 2 * lane].getAffineYCoord().toBigInteger());
        }
        sums.toMontgomery(sums.addendX, lanes);
        sums.toMontgomery(sums.addendY, lanes);
    }

    /** By Fermat's little theorem. */
    private static long[] invert(long[] number, int lanes, Field field) {
        long[] power = PointSums.ONE.clone();
        for (int bit = INVERSION_EXPONENT.bitLength() - 1; bit >= 0; bit--) {
            field.multiply(power, power, power, lanes);
            if (INVERSION_EXPONENT.testBit(bit)) {
                field.multiply(power, power, number, lanes);
            }
        }
        return power;
    }
}
