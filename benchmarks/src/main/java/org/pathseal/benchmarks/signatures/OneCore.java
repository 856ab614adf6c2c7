package org.pathseal.benchmarks.signatures;

import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import org.pathseal.bgpsec.ecdsa.Claim;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.bgpsec.ecdsa.PublicPoint;
import org.pathseal.bgpsec.ecdsa.TableVerifier;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.bgpsec.ecdsa.Verifier;

/** Measures one operation on one thread, in a JVM of its own, and prints how many it does in a second. */
public final class OneCore {
    private static final int ROUTES = 20_000;
    private static final int BATCH = 256;
    private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(3);

    private OneCore() {}

    /** The argument is {@code sign}, {@code vector}, {@code scalar} or {@code bouncycastle}. Nothing is printed for a vector verifier that this machine lacks. */
    public static void main(String[] args) {
        SignedRoutes routes = new SignedRoutes();
        if (args[0].equals("sign")) {
            byte[] digest = new byte[32];
            System.out.println(rate(() -> routes.keys.get(0).sign(digest).length > 0 ? 1 : 0));
            return;
        }
        TableVerifier tables =
                TableVerifier.of(args[0].equals("vector"), Verification.Settings.DEFAULT.maxTableOctets());
        if (args[0].equals("vector") && !tables.usesVectors()) {
            return;
        }
        // These verifiers remember no result, so a claim that comes round again costs as much as the first time.
        Verifier verifier = args[0].equals("bouncycastle") ? new LibraryVerifier() : tables;
        List<Claim> claims = claims(routes);
        AtomicInteger batches = new AtomicInteger();
        System.out.println(rate(() -> {
            int from = batches.getAndIncrement() % (claims.size() / BATCH) * BATCH;
            boolean[] results = verifier.verify(claims.subList(from, from + BATCH));
            if (IntStream.range(0, BATCH).anyMatch(i -> !results[i])) {
                throw new IllegalStateException("a good signature was refused");
            }
            return BATCH;
        }));
    }

    private static List<Claim> claims(SignedRoutes routes) {
        List<PublicPoint> points = routes.keys.stream()
                .map(key -> new PublicPoint(key.publicKey(1).spki()))
                .toList();
        return IntStream.range(0, ROUTES)
                .parallel()
                .flatMap(route -> IntStream.of(SignedRoutes.signers(route)))
                .mapToObj(key -> {
                    byte[] digest = new byte[32];
                    ThreadLocalRandom.current().nextBytes(digest);
                    return new Claim(
                            points.get(key), digest, routes.keys.get(key).sign(digest));
                })
                .toList();
    }

    /** Two periods build the tables and warm up, and the third counts. */
    private static double rate(IntSupplier work) {
        double rate = 0;
        for (int period = 0; period < 3; period++) {
            long start = System.nanoTime();
            long done = 0;
            while (System.nanoTime() - start < PERIOD_NANOS) {
                done += work.getAsInt();
            }
            rate = (double) done * 1e9 / (double) (System.nanoTime() - start);
        }
        return rate;
    }
}
