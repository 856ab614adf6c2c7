package org.pathseal.bgpsec.ecdsa;

/** The field in plain Java, one lane after another. */
final class ScalarField implements Field {
    @Override
    public void multiply(long[] out, long[] a, long[] b, int lanes) {
        for (int lane = 0; lane < lanes; lane++) {
            multiplyLane(out, a, b, lane & (LANES - 1));
        }
    }

    /**
     * Montgomery's method, a column at a time, written out because a loop is a fifth slower. As p is -1 modulo 2^29, the multiple m of p to add is the column's low limb
     * itself, and p's other terms fall 9, 18, 21 and 24 bits into the columns 3, 6, 7 and 8 further on.
     */
    private static void multiplyLane(long[] out, long[] a, long[] b, int lane) {
        long a8 = a[8 * LANES + lane];
        long a7 = a[7 * LANES + lane];
        long a6 = a[6 * LANES + lane];
        long a5 = a[5 * LANES + lane];
        long a4 = a[4 * LANES + lane];
        long a3 = a[3 * LANES + lane];
        long a2 = a[2 * LANES + lane];
        long a1 = a[LANES + lane];
        long a0 = a[lane];
        long b8 = b[8 * LANES + lane];
        long b7 = b[7 * LANES + lane];
        long b6 = b[6 * LANES + lane];
        long b5 = b[5 * LANES + lane];
        long b4 = b[4 * LANES + lane];
        long b3 = b[3 * LANES + lane];
        long b2 = b[2 * LANES + lane];
        long b1 = b[LANES + lane];
        long b0 = b[lane];
        long t = a0 * b0;
        long m0 = t & MASK;
        t = a0 * b1 + a1 * b0 + (t >> BITS);
        long m1 = t & MASK;
        t = a0 * b2 + a1 * b1 + a2 * b0 + (t >> BITS);
        long m2 = t & MASK;
        t = a0 * b3 + a1 * b2 + a2 * b1 + a3 * b0 + (t >> BITS) + (m0 << 9);
        long m3 = t & MASK;
        t = a0 * b4 + a1 * b3 + a2 * b2 + a3 * b1 + a4 * b0 + (t >> BITS) + (m1 << 9);
        long m4 = t & MASK;
        t = a0 * b5 + a1 * b4 + a2 * b3 + a3 * b2 + a4 * b1 + a5 * b0 + (t >> BITS) + (m2 << 9);
        long m5 = t & MASK;
        t = a0 * b6 + a1 * b5 + a2 * b4 + a3 * b3 + a4 * b2 + a5 * b1 + a6 * b0 + (t >> BITS) + (m3 << 9) + (m0 << 18);
        long m6 = t & MASK;
        t = (t >> BITS) + (m4 << 9) + (m1 << 18) - (m0 << 21);
        t += a0 * b7 + a1 * b6 + a2 * b5 + a3 * b4 + a4 * b3 + a5 * b2 + a6 * b1 + a7 * b0;
        long m7 = t & MASK;
        t = (t >> BITS) + (m5 << 9) + (m2 << 18) - (m1 << 21) + (m0 << 24);
        t += a0 * b8 + a1 * b7 + a2 * b6 + a3 * b5 + a4 * b4 + a5 * b3 + a6 * b2 + a7 * b1 + a8 * b0;
        long m8 = t & MASK;
        t = (t >> BITS) + (m6 << 9) + (m3 << 18) - (m2 << 21) + (m1 << 24);
        t += a1 * b8 + a2 * b7 + a3 * b6 + a4 * b5 + a5 * b4 + a6 * b3 + a7 * b2 + a8 * b1;
        out[lane] = t & MASK;
        t = (t >> BITS) + (m7 << 9) + (m4 << 18) - (m3 << 21) + (m2 << 24);
        t += a2 * b8 + a3 * b7 + a4 * b6 + a5 * b5 + a6 * b4 + a7 * b3 + a8 * b2;
        out[LANES + lane] = t & MASK;
        t = (t >> BITS) + (m8 << 9) + (m5 << 18) - (m4 << 21) + (m3 << 24);
        t += a3 * b8 + a4 * b7 + a5 * b6 + a6 * b5 + a7 * b4 + a8 * b3;
        out[2 * LANES + lane] = t & MASK;
        t = a4 * b8 + a5 * b7 + a6 * b6 + a7 * b5 + a8 * b4 + (t >> BITS) + (m6 << 18) - (m5 << 21) + (m4 << 24);
        out[3 * LANES + lane] = t & MASK;
        t = a5 * b8 + a6 * b7 + a7 * b6 + a8 * b5 + (t >> BITS) + (m7 << 18) - (m6 << 21) + (m5 << 24);
        out[4 * LANES + lane] = t & MASK;
        t = a6 * b8 + a7 * b7 + a8 * b6 + (t >> BITS) + (m8 << 18) - (m7 << 21) + (m6 << 24);
        out[5 * LANES + lane] = t & MASK;
        t = a7 * b8 + a8 * b7 + (t >> BITS) - (m8 << 21) + (m7 << 24);
        out[6 * LANES + lane] = t & MASK;
        t = a8 * b8 + (t >> BITS) + (m8 << 24);
        out[7 * LANES + lane] = t & MASK;
        out[8 * LANES + lane] = t >> BITS;
    }

    @Override
    public void subtract(long[] out, long[] a, long[] b, int lanes) {
        for (int i = 0; i < LIMBS * LANES; i++) {
            out[i] = a[i] - b[i];
        }
    }

    @Override
    public void carry(long[] number, int lanes) {
        for (int lane = 0; lane < lanes; lane++) {
            long sum = number[lane];
            for (int limb = 1; limb < LIMBS; limb++) {
                number[(limb - 1) * LANES + lane] = sum & MASK;
                sum = number[limb * LANES + lane] + (sum >> BITS);
            }
            number[(LIMBS - 1) * LANES + lane] = sum;
        }
    }
}
