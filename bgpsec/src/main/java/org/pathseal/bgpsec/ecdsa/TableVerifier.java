package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Verifies the signatures of busy keys as sums of table entries, a signature to a lane. Rare keys, unusual encodings
 * and every sum that meets a special case of the group law go to the library, so the two cannot disagree on those.
 */
public final class TableVerifier implements Verifier {
    private static final int GENERATOR_WIDTH = 11;
    private static final int DIGEST_OCTETS = 32;

    /** One signature on its way to u1 G + u2 Q. */
    private record Job(int index, Claim claim, Multiples key, Signature signature) {}

    /** Built on first use, by plain Java, which is quicker than the Vector API until that has been compiled. */
    private static final class Generator {
        static final Multiples TABLE = new Multiples(P256.DOMAIN.getG(), GENERATOR_WIDTH, new ScalarField());
    }

    private final Field field;
    private final BusyKeys keys;

    TableVerifier(Field field, long maxTableOctets) {
        this.field = field;
        this.keys = new BusyKeys(field, maxTableOctets);
    }

    /** Uses the Vector API if that is allowed, present and faster here. */
    public static TableVerifier of(boolean vectorsAllowed, long maxTableOctets) {
        Optional<Field> vector = vectorsAllowed ? Field.vector().filter(Field::isFast) : Optional.empty();
        return new TableVerifier(vector.orElseGet(ScalarField::new), maxTableOctets);
    }

    public boolean usesVectors() {
        return !(field instanceof ScalarField);
    }

    /** What the keys' tables take. */
    public long tableOctets() {
        return keys.octets();
    }

    @Override
    public boolean[] verify(List<Claim> claims) {
        boolean[] results = new boolean[claims.size()];
        List<Job> jobs = new ArrayList<>(claims.size());
        for (int i = 0; i < results.length; i++) {
            Claim claim = claims.get(i);
            Signature signature =
                    claim.digest().length == DIGEST_OCTETS ? Signature.parseOrdinary(claim.signature()) : null;
            Multiples table = signature == null ? null : keys.tableFor(claim.key());
            if (signature == null || table == null) {
                results[i] = LibraryVerifier.holds(claim);
            } else {
                jobs.add(new Job(i, claim, table, signature));
            }
        }
        if (!jobs.isEmpty()) {
            verifyByTable(jobs, results);
        }
        return results;
    }

    private void verifyByTable(List<Job> jobs, boolean[] results) {
        jobs.sort(Comparator.comparingInt(job -> job.key().width));
        BigInteger[] inverses =
                Scalars.invertAll(jobs.stream().map(job -> job.signature().s()).toList());
        PointSums sums = new PointSums(field);
        for (int from = 0, to = 0; from < jobs.size(); from = to) {
            while (to < jobs.size()
                    && to - from < Field.LANES
                    && jobs.get(to).key().width == jobs.get(from).key().width) {
                to++;
            }
            verifyLanes(jobs.subList(from, to), Arrays.copyOfRange(inverses, from, to), sums, results);
        }
    }

    private static void verifyLanes(List<Job> jobs, BigInteger[] inverses, PointSums sums, boolean[] results) {
        int lanes = jobs.size();
        Multiples[] tables = new Multiples[lanes];
        Scalars.Odd[] scalars = new Scalars.Odd[lanes];
        long[] r = Field.newNumber();
        for (int lane = 0; lane < lanes; lane++) {
            Job job = jobs.get(lane);
            tables[lane] = job.key();
            scalars[lane] = Scalars.Odd.of(Scalars.multiply(job.signature().r(), inverses[lane]));
            Field.set(r, lane, job.signature().r());
        }
        addWindows(tables, scalars, sums, true);
        for (int lane = 0; lane < lanes; lane++) {
            tables[lane] = Generator.TABLE;
            scalars[lane] = Scalars.Odd.of(
                    Scalars.multiply(new BigInteger(1, jobs.get(lane).claim().digest()), inverses[lane]));
        }
        addWindows(tables, scalars, sums, false);
        int exceptional = sums.exceptional();
        int matching = sums.whereXIs(r);
        for (int lane = 0; lane < lanes; lane++) {
            Job job = jobs.get(lane);
            results[job.index()] =
                    (exceptional >> lane & 1) != 0 ? LibraryVerifier.holds(job.claim()) : (matching >> lane & 1) != 0;
        }
    }

    private static void addWindows(Multiples[] tables, Scalars.Odd[] scalars, PointSums sums, boolean first) {
        int[] terms = new int[tables.length];
        for (int window = 0; window < tables[0].windows; window++) {
            for (int lane = 0; lane < tables.length; lane++) {
                terms[lane] = tables[lane].term(scalars[lane], window);
            }
            for (int lane = 0; lane < tables.length; lane++) {
                sums.addendX[lane] = tables[lane].touch(terms[lane]); // stored only so that the reads are kept
            }
            for (int lane = 0; lane < tables.length; lane++) {
                tables[lane].select(terms[lane], sums, lane);
            }
            if (first && window == 0) {
                sums.start(tables.length);
            } else {
                sums.add();
            }
        }
    }
}
