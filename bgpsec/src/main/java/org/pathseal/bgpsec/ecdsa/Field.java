package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;
import java.util.Optional;

/**
 * Arithmetic modulo p = 2^256 - 2^224 + 2^192 + 2^96 - 1 on up to {@link #LANES} independent numbers at once.
 *
 * <p>A number is nine signed limbs of radix 2^29, in Montgomery form with R = 2^261. Limb i of lane j is at index
 * {@code i * LANES + j}. Operations may also write the lanes past the count that they are given.
 *
 * <p><b>Limb bounds.</b> A number is <i>carried</i> if limbs 0 to 7 are in [0, 2^29) and its value is in (-8p, 8p), which
 * puts limb 8 in (-2^27, 2^27). {@link #multiply} takes limbs in (-2^29, 2^29), so a carried number or the difference of
 * two. An accumulator then sums at most nine products below 2^58, reduction terms below 2^54 in all, and a carry below
 * 2^33: under 2^62, so no long overflows. The product is carried, and its value is in [ab/R, ab/R + p), where R > 32p.
 * {@link PointSums} shows that values stay small from one addition to the next.
 */
interface Field {
    int LANES = 32;
    int LIMBS = 9;
    int BITS = 29;
    long MASK = (1L << BITS) - 1;

    /** Gives a * b / R. The result may be one of the operands. */
    void multiply(long[] out, long[] a, long[] b, int lanes);

    /** Gives a - b limb by limb, with no carry. */
    void subtract(long[] out, long[] a, long[] b, int lanes);

    /** Makes a number carried, without changing its value. Its limbs may be anything below 2^62. */
    void carry(long[] number, int lanes);

    static long[] newNumber() {
        return new long[LIMBS * LANES];
    }

    /** Stores a value from 0 to 2^256 as it is, not in Montgomery form. */
    static void set(long[] number, int lane, BigInteger value) {
        long[] words = Scalars.words(value);
        for (int limb = 0; limb < LIMBS; limb++) {
            number[limb * LANES + lane] = Scalars.bits(words, limb * BITS, BITS);
        }
    }

    static long[] constant(BigInteger value) {
        long[] number = newNumber();
        for (int lane = 0; lane < LANES; lane++) {
            set(number, lane, value);
        }
        return number;
    }

    /** The Vector API's implementation, if the JVM was started with its module. */
    static Optional<Field> vector() {
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return Optional.empty();
        }
        try {
            Class<? extends Field> type =
                    Class.forName(Field.class.getPackageName() + ".VectorField").asSubclass(Field.class);
            return Optional.of(type.getDeclaredConstructor().newInstance());
        } catch (ReflectiveOperationException | LinkageError apiHasChanged) {
            return Optional.empty();
        }
    }

    /** False where this implementation works but is slower than plain Java. */
    default boolean isFast() {
        return true;
    }
}
