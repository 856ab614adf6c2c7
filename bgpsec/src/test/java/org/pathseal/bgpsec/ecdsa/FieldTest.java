package org.pathseal.bgpsec.ecdsa;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FieldTest {
    private static final BigInteger R = BigInteger.ONE.shiftLeft(Field.LIMBS * Field.BITS);

    private final Random random = new Random(29);

    static Stream<Field> fields() {
        return Stream.of(new ScalarField(), Field.vector().orElseThrow());
    }

    private static BigInteger value(long[] number, int lane) {
        BigInteger sum = BigInteger.ZERO;
        for (int limb = Field.LIMBS - 1; limb >= 0; limb--) {
            sum = sum.shiftLeft(Field.BITS).add(BigInteger.valueOf(number[limb * Field.LANES + lane]));
        }
        return sum;
    }

    private static void assertCarried(long[] number, int lane) {
        for (int limb = 0; limb < Field.LIMBS - 1; limb++) {
            assertThat(number[limb * Field.LANES + lane]).isBetween(0L, Field.MASK);
        }
    }

    /** Lane 0 has every limb at the upper bound and lane 1 at the lower. The others mix bounds, zero and anything. */
    private long[] limbsUpTo(long bound) {
        long[] number = Field.newNumber();
        for (int i = 0; i < number.length; i++) {
            long[] choices = {bound, -bound, 0, random.nextLong(-bound, bound)};
            number[i] = choices[i % Field.LANES < 2 ? i % Field.LANES : random.nextInt(choices.length)];
        }
        return number;
    }

    @ParameterizedTest
    @MethodSource("fields")
    void productsOfLimbsAtTheirBoundsAreRightAndStayInRange(Field field) {
        for (int round = 0; round < 300; round++) {
            long[] a = limbsUpTo(Field.MASK);
            long[] b = limbsUpTo(Field.MASK);
            if (round % 2 == 1) {
                Arrays.setAll(b, i -> -b[i]);
            }
            int lanes = 1 + round % Field.LANES;
            long[] out = a.clone();
            field.multiply(out, out, b, lanes);
            for (int lane = 0; lane < lanes; lane++) {
                BigInteger[] multiplesOfP = value(out, lane)
                        .multiply(R)
                        .subtract(value(a, lane).multiply(value(b, lane)))
                        .divideAndRemainder(P256.P);
                assertThat(multiplesOfP[1]).isZero();
                assertThat(multiplesOfP[0]).isNotNegative().isLessThan(R);
                assertCarried(out, lane);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("fields")
    void subtractingAndCarryingKeepTheValue(Field field) {
        for (int round = 0; round < 50; round++) {
            long[] a = limbsUpTo((1L << 61) - 1);
            long[] b = limbsUpTo((1L << 61) - 1);
            long[] out = Field.newNumber();
            field.subtract(out, a, b, Field.LANES);
            field.carry(out, Field.LANES);
            for (int lane = 0; lane < Field.LANES; lane++) {
                assertThat(value(out, lane)).isEqualTo(value(a, lane).subtract(value(b, lane)));
                assertCarried(out, lane);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("fields")
    void aLaneThatAddsAnEqualOrOppositePointStaysMarked(Field field) {
        PointSums sums = new PointSums(field);
        int[][] terms = {{5, 5, 5, 5}, {5, -5, 6, 6}, {7, 7, 11, 7}, {100, 100, 100, 100}};
        for (int[] multiples : terms) {
            for (int lane = 0; lane < multiples.length; lane++) {
                var point = P256.DOMAIN
                        .getG()
                        .multiply(BigInteger.valueOf(multiples[lane]))
                        .normalize();
                Field.set(sums.addendX, lane, point.getAffineXCoord().toBigInteger());
                Field.set(sums.addendY, lane, point.getAffineYCoord().toBigInteger());
            }
            sums.toMontgomery(sums.addendX, 4);
            sums.toMontgomery(sums.addendY, 4);
            if (multiples == terms[0]) {
                sums.start(4);
            } else {
                sums.add();
            }
        }
        assertThat(sums.exceptional()).isEqualTo(0b0111);
        BigInteger x = P256.DOMAIN
                .getG()
                .multiply(BigInteger.valueOf(118))
                .normalize()
                .getAffineXCoord()
                .toBigInteger();
        assertThat(sums.whereXIs(Field.constant(x)) & 0b1000).isNotZero();
    }
}
