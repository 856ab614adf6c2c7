package org.pathseal.bgpsec.ecdsa;

import static jdk.incubator.vector.VectorOperators.ASHR;
import static jdk.incubator.vector.VectorOperators.LSHL;

import jdk.incubator.vector.LongVector;
import jdk.incubator.vector.VectorSpecies;

/**
 * {@link ScalarField}'s steps on a vector of lanes. Each kernel is one method with no helpers, because a vector that
 * crosses a call which the JIT compiler does not inline becomes an object.
 */
final class VectorField implements Field {
    private static final VectorSpecies<Long> SPECIES = LongVector.SPECIES_PREFERRED;

    /** Narrower vectors have no 64-bit multiplication of their own. */
    @Override
    public boolean isFast() {
        return SPECIES.vectorBitSize() >= 512;
    }

    @Override
    public void multiply(long[] out, long[] a, long[] b, int lanes) {
        for (int lane = 0; lane < lanes; lane += SPECIES.length()) {
            accumulate(out, a, b, lane);
            carryLanes(out, lane);
        }
    }

    /** Leaves the product with its limbs not yet carried. */
    private static void accumulate(long[] out, long[] a, long[] b, int lane) {
        LongVector a0 = LongVector.fromArray(SPECIES, a, lane);
        LongVector a1 = LongVector.fromArray(SPECIES, a, LANES + lane);
        LongVector a2 = LongVector.fromArray(SPECIES, a, 2 * LANES + lane);
        LongVector a3 = LongVector.fromArray(SPECIES, a, 3 * LANES + lane);
        LongVector a4 = LongVector.fromArray(SPECIES, a, 4 * LANES + lane);
        LongVector a5 = LongVector.fromArray(SPECIES, a, 5 * LANES + lane);
        LongVector a6 = LongVector.fromArray(SPECIES, a, 6 * LANES + lane);
        LongVector a7 = LongVector.fromArray(SPECIES, a, 7 * LANES + lane);
        LongVector a8 = LongVector.fromArray(SPECIES, a, 8 * LANES + lane);
        LongVector zero = LongVector.zero(SPECIES);
        LongVector t0 = zero;
        LongVector t1 = zero;
        LongVector t2 = zero;
        LongVector t3 = zero;
        LongVector t4 = zero;
        LongVector t5 = zero;
        LongVector t6 = zero;
        LongVector t7 = zero;
        for (int limb = 0; limb < LIMBS; limb++) {
            LongVector factor = LongVector.fromArray(SPECIES, b, limb * LANES + lane);
            LongVector low = t0.add(a0.mul(factor));
            LongVector m = low.and(MASK);
            t0 = t1.add(a1.mul(factor)).add(low.lanewise(ASHR, BITS));
            t1 = t2.add(a2.mul(factor));
            t2 = t3.add(a3.mul(factor)).add(m.lanewise(LSHL, 9));
            t3 = t4.add(a4.mul(factor));
            t4 = t5.add(a5.mul(factor));
            t5 = t6.add(a6.mul(factor)).add(m.lanewise(LSHL, 18));
            t6 = t7.add(a7.mul(factor)).sub(m.lanewise(LSHL, 21));
            t7 = a8.mul(factor).add(m.lanewise(LSHL, 24));
        }
        t0.intoArray(out, lane);
        t1.intoArray(out, LANES + lane);
        t2.intoArray(out, 2 * LANES + lane);
        t3.intoArray(out, 3 * LANES + lane);
        t4.intoArray(out, 4 * LANES + lane);
        t5.intoArray(out, 5 * LANES + lane);
        t6.intoArray(out, 6 * LANES + lane);
        t7.intoArray(out, 7 * LANES + lane);
        zero.intoArray(out, 8 * LANES + lane);
    }

    @Override
    public void subtract(long[] out, long[] a, long[] b, int lanes) {
        for (int i = 0; i < LIMBS * LANES; i += SPECIES.length()) {
            LongVector.fromArray(SPECIES, a, i)
                    .sub(LongVector.fromArray(SPECIES, b, i))
                    .intoArray(out, i);
        }
    }

    @Override
    public void carry(long[] number, int lanes) {
        for (int lane = 0; lane < lanes; lane += SPECIES.length()) {
            carryLanes(number, lane);
        }
    }

    private static void carryLanes(long[] number, int lane) {
        LongVector sum = LongVector.fromArray(SPECIES, number, lane);
        for (int limb = 1; limb < LIMBS; limb++) {
            sum.and(MASK).intoArray(number, (limb - 1) * LANES + lane);
            sum = LongVector.fromArray(SPECIES, number, limb * LANES + lane).add(sum.lanewise(ASHR, BITS));
        }
        sum.intoArray(number, (LIMBS - 1) * LANES + lane);
    }
}
