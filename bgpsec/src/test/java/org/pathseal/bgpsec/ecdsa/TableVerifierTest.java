package org.pathseal.bgpsec.ecdsa;

import static java.math.BigInteger.ONE;
import static java.math.BigInteger.ZERO;
import static org.assertj.core.api.Assertions.assertThat;
import static org.pathseal.bgpsec.ecdsa.P256.N;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.math.ec.ECPoint;
import org.bouncycastle.util.BigIntegers;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.pathseal.testing.Wire;

/** Whatever the input, the tables must give BouncyCastle's verdict. */
class TableVerifierTest {
    private static final String FIELDS = "org.pathseal.bgpsec.ecdsa.FieldTest#fields";
    private static final ECPoint G = P256.DOMAIN.getG();
    private static final BigInteger ALL_ONES = ONE.shiftLeft(256).subtract(ONE);

    private final Random random = new Random(8205);

    private BigInteger scalar() {
        return new BigInteger(300, random).mod(N.subtract(ONE)).add(ONE);
    }

    private static BigInteger over(BigInteger a, BigInteger b) {
        return a.multiply(b.modInverse(N)).mod(N);
    }

    private static BigInteger xModN(ECPoint point) {
        return point.normalize().getAffineXCoord().toBigInteger().mod(N);
    }

    private static PublicPoint key(ECPoint point) {
        return new PublicPoint(P256.spki(point.getEncoded(false)));
    }

    private static String tagged(int tag, String value) {
        return "%02x%02x%s".formatted(tag, value.length() / 2, value);
    }

    private static String integer(BigInteger value) {
        return tagged(2, Wire.hex(value.toByteArray()));
    }

    private static Claim claim(PublicPoint key, BigInteger digest, BigInteger r, BigInteger s) {
        return new Claim(
                key, BigIntegers.asUnsignedByteArray(32, digest), Wire.bytes(tagged(0x30, integer(r) + integer(s))));
    }

    private Claim signed(BigInteger secret, PublicPoint key, BigInteger digest) {
        BigInteger nonce = scalar();
        BigInteger r = xModN(G.multiply(nonce));
        return claim(key, digest, r, over(digest.add(r.multiply(secret)), nonce));
    }

    /** A valid signature whose check computes u1 G + u2 Q. */
    private static Claim withScalars(ECPoint q, BigInteger u1, BigInteger u2) {
        BigInteger r = xModN(G.multiply(u1).add(q.multiply(u2)));
        BigInteger s = over(r, u2);
        return claim(key(q), u1.multiply(s).mod(N), r, s);
    }

    /** The key for which these make a valid signature. */
    private static PublicPoint recovered(ECPoint point, BigInteger digest, BigInteger s) {
        return key(point.multiply(s)
                .subtract(G.multiply(digest))
                .multiply(xModN(point).modInverse(N)));
    }

    private static ECPoint firstPointFrom(BigInteger x) {
        try {
            return P256.DOMAIN.getCurve().decodePoint(Wire.bytes("02%064x".formatted(x)));
        } catch (IllegalArgumentException noSuchPoint) {
            return firstPointFrom(x.add(ONE));
        }
    }

    /** Each is asked often enough for its key to get a table. */
    private static void assertAll(Field field, boolean expected, Claim... claims) {
        for (Claim claim : claims) {
            assertThat(LibraryVerifier.holds(claim))
                    .as(Wire.hex(claim.signature()))
                    .isEqualTo(expected);
            assertThat(new TableVerifier(field, 1 << 20)
                            .verify(Collections.nCopies(BusyKeys.USES_FOR_SMALL + 2, claim)))
                    .as(Wire.hex(claim.signature()))
                    .containsOnly(expected);
        }
    }

    private byte[] withOneBitFlipped(byte[] bytes) {
        byte[] altered = bytes.clone();
        altered[random.nextInt(bytes.length)] ^= (byte) (1 << random.nextInt(8));
        return altered;
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void validAndAlteredSignaturesInBatchesOfEverySizeWithBothKindsOfTable(Field field) {
        List<BigInteger> secrets = List.of(scalar(), scalar(), scalar());
        List<PublicPoint> keys =
                secrets.stream().map(secret -> key(G.multiply(secret))).toList();
        TableVerifier verifier = new TableVerifier(field, 1 << 20);
        int valid = 0;
        for (int size = 1; size <= 66; size++) {
            List<Claim> batch = new ArrayList<>();
            for (int i = 0; i < size; i++) {
                int signer = Math.max(0, random.nextInt(30) - 27);
                Claim good = signed(secrets.get(signer), keys.get(signer), new BigInteger(256, random));
                batch.add(
                        switch (random.nextInt(8)) {
                            case 0 -> new Claim(good.key(), withOneBitFlipped(good.digest()), good.signature());
                            case 1 -> new Claim(good.key(), good.digest(), withOneBitFlipped(good.signature()));
                            case 2 ->
                                new Claim(
                                        keys.get(signer == 0 ? 1 + random.nextInt(2) : 0),
                                        good.digest(),
                                        good.signature());
                            default -> good;
                        });
            }
            boolean[] expected = new LibraryVerifier().verify(batch);
            assertThat(verifier.verify(batch)).isEqualTo(expected);
            valid += (int) IntStream.range(0, size).filter(i -> expected[i]).count();
        }
        assertThat(valid).isBetween(1200, 1600);
        assertThat(verifier.tableOctets())
                .isEqualTo(Multiples.octets(BusyKeys.LARGE_WIDTH) + 2 * Multiples.octets(BusyKeys.SMALL_WIDTH));
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void oneBadSignatureFailsAloneWhereverItStands(Field field) {
        BigInteger secret = scalar();
        PublicPoint key = key(G.multiply(secret));
        List<Claim> good =
                Stream.generate(() -> signed(secret, key, scalar())).limit(40).toList();
        TableVerifier verifier = new TableVerifier(field, 1 << 20);
        for (int bad = 0; bad < good.size(); bad++) {
            List<Claim> batch = new ArrayList<>(good);
            batch.set(bad, claim(key, scalar(), scalar(), bad % 2 == 0 ? ZERO : scalar()));
            boolean[] expected = new boolean[good.size()];
            Arrays.fill(expected, true);
            expected[bad] = false;
            assertThat(verifier.verify(batch)).isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void numbersOutOfRangeFailAndAHighSHolds(Field field) {
        ECPoint point = G.multiply(scalar());
        BigInteger r = xModN(point);
        BigInteger digest = scalar();
        for (BigInteger s : List.of(ONE, N.shiftRight(1), scalar())) {
            PublicPoint key = recovered(point, digest, s);
            assertAll(field, true, claim(key, digest, r, s), claim(key, digest, r, N.subtract(s)));
            for (BigInteger wrong : List.of(ZERO, N, s.add(N), s.negate(), ALL_ONES)) {
                assertAll(field, false, claim(key, digest, r, wrong));
            }
            for (BigInteger wrong : List.of(ZERO, N, r.add(N), r.add(P256.P), r.negate(), N.subtract(r), ALL_ONES)) {
                assertAll(field, false, claim(key, digest, wrong, s));
            }
        }
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void anXOfAtLeastNIsReduced(Field field) {
        for (BigInteger from : List.of(N.add(ONE), P256.P.subtract(BigInteger.valueOf(40)), ONE, P256.P.subtract(N))) {
            ECPoint point = firstPointFrom(from);
            BigInteger digest = scalar();
            BigInteger s = scalar();
            PublicPoint key = recovered(point, digest, s);
            assertAll(field, true, claim(key, digest, xModN(point), s));
            assertAll(field, false, claim(key, digest, xModN(point).add(N), s));
        }
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void aDigestMayBeZeroOrAtLeastN(Field field) {
        BigInteger secret = scalar();
        PublicPoint key = key(G.multiply(secret));
        for (BigInteger digest : List.of(ZERO, ONE, N.subtract(ONE), N, N.add(ONE), ALL_ONES)) {
            assertAll(field, true, signed(secret, key, digest));
            assertAll(field, false, claim(key, digest, scalar(), scalar()));
        }
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void extremeScalarsAndSumsThatMeetAnEqualOrOppositePointHold(Field field) {
        List<BigInteger> extremes =
                List.of(ONE, BigInteger.TWO, N.subtract(ONE), ONE.shiftLeft(255), ALL_ONES.shiftRight(1));
        ECPoint q = G.multiply(scalar());
        for (BigInteger u : extremes) {
            assertAll(field, true, withScalars(q, u, scalar()), withScalars(q, scalar(), u), withScalars(G, u, u));
        }
        // The lowest window of this u1 is the digit 1, so G is the first term after u2 Q, which is G or its opposite.
        BigInteger u1 = scalar().shiftRight(13).shiftLeft(12).add(BigInteger.valueOf(0x801));
        BigInteger u2 = scalar();
        ECPoint meeting = G.multiply(u2.modInverse(N));
        assertAll(field, true, withScalars(meeting, u1, u2), withScalars(meeting.negate(), u1, u2));
        // A sum that has collapsed to zeros would match any r.
        BigInteger r = scalar();
        BigInteger s = over(r, u2);
        BigInteger digest = u1.multiply(s).mod(N);
        assertAll(field, false, claim(key(meeting), digest, r, s), claim(key(meeting.negate()), digest, r, s));
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void aSumAtInfinityFails(Field field) {
        BigInteger secret = scalar();
        BigInteger r = scalar();
        assertAll(
                field,
                false,
                claim(key(G.multiply(secret)), r.multiply(secret).negate().mod(N), r, scalar()));
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void aKeyOffTheCurveVerifiesNothing(Field field) {
        ECPoint small = firstPointFrom(ONE);
        Claim good = withScalars(small, scalar(), scalar());
        BigInteger x = small.getAffineXCoord().toBigInteger();
        BigInteger y = small.getAffineYCoord().toBigInteger();
        assertAll(field, true, good);
        for (String point : List.of(
                "04%064x%064x".formatted(x, y.add(ONE)),
                "04%064x%064x".formatted(x.add(P256.P), y),
                "04" + "00".repeat(64),
                "00",
                "")) {
            assertAll(
                    field,
                    false,
                    new Claim(new PublicPoint(P256.spki(Wire.bytes(point))), good.digest(), good.signature()));
        }
    }

    @ParameterizedTest
    @MethodSource(FIELDS)
    void onlyCanonicalDerCounts(Field field) {
        ECPoint point = firstPointFrom(ONE.shiftLeft(255));
        BigInteger digest = scalar();
        BigInteger shortS = scalar().shiftRight(80);
        Claim good = claim(recovered(point, digest, shortS), digest, xModN(point), shortS);
        String r = integer(xModN(point));
        String s = integer(shortS);
        assertAll(field, true, good);
        for (String der : List.of(
                tagged(0x30, r + s) + "00",
                tagged(0x30, r + s + "0500"),
                tagged(0x30, r + s + integer(ONE)),
                tagged(0x30, r),
                tagged(0x31, r + s),
                "3081" + tagged(0x30, r + s).substring(2),
                "3080" + r + s + "0000",
                tagged(0x30, r + "0281" + s.substring(2)),
                tagged(0x30, r + tagged(2, "00" + s.substring(4))),
                tagged(0x30, tagged(2, "00" + r.substring(4)) + s),
                tagged(0x30, tagged(2, r.substring(6)) + s),
                tagged(0x30, r + "0200"),
                tagged(0x30, r + "02"),
                "3080".repeat(36),
                "")) {
            assertAll(field, false, new Claim(good.key(), good.digest(), Wire.bytes(der)));
        }
    }

    @Test
    void tablesStayUnderTheCapAndAnIdleOneMakesRoom() {
        BusyKeys keys = new BusyKeys(new ScalarField(), 2 * Multiples.octets(BusyKeys.SMALL_WIDTH));
        List<PublicPoint> three =
                Stream.generate(() -> key(G.multiply(scalar()))).limit(3).toList();
        for (int use = 0; use < 2 * BusyKeys.USES_FOR_LARGE; use++) {
            three.forEach(keys::tableFor);
        }
        assertThat(three).map(key -> keys.tableFor(key) != null).containsExactly(true, true, false);
        for (int use = 0; use < BusyKeys.IDLE_AFTER; use++) {
            three.subList(1, 3).forEach(keys::tableFor);
        }
        assertThat(three).map(key -> keys.tableFor(key) != null).containsExactly(false, true, true);
        assertThat(keys.octets()).isEqualTo(2 * Multiples.octets(BusyKeys.SMALL_WIDTH));
    }
}
