package org.pathseal.bgpsec.ecdsa;

import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.pathseal.bgp.values.Bytes;

/**
 * Remembers the claims that held, so that a hop which several neighbours pass on, or which is judged again, is verified
 * once. A claim is known by 128 bits of a salted SHA-256, in a table of fixed size that forgets at random.
 *
 * <p>Threads share it without locks. A torn entry is halves of two fingerprints, which a forger who cannot learn the
 * salt is no more likely to hit than any other 128 bits.
 */
final class VerifiedClaims {
    private static final int WAYS = 4;
    private static final int SETS = 1 << 18;

    private final long[] fingerprints = new long[SETS * WAYS * 2];
    private final byte[] salt = new byte[16];

    VerifiedClaims() {
        new SecureRandom().nextBytes(salt);
    }

    /** Asks the verifier only about what is not remembered. */
    boolean[] verify(List<Claim> claims, Verifier verifier) {
        MessageDigest sha = P256.digest("SHA-256");
        boolean[] results = new boolean[claims.size()];
        byte[][] prints = new byte[claims.size()][];
        List<Claim> unseen = new ArrayList<>(claims.size());
        for (int i = 0; i < results.length; i++) {
            prints[i] = fingerprint(claims.get(i), sha);
            results[i] = find(prints[i], Bytes.i64(prints[i], 0), Bytes.i64(prints[i], 8)) >= 0;
            if (!results[i]) {
                unseen.add(claims.get(i));
            }
        }
        boolean[] verified = verifier.verify(unseen);
        for (int i = 0, next = 0; i < results.length; i++) {
            if (!results[i] && verified[next++]) {
                results[i] = true;
                remember(prints[i]);
            }
        }
        return results;
    }

    private byte[] fingerprint(Claim claim, MessageDigest sha) {
        sha.update(salt);
        sha.update(Bytes.ofInt(claim.key().spki().length << 16 | claim.digest().length));
        sha.update(claim.key().spki());
        sha.update(claim.digest());
        return sha.digest(claim.signature());
    }

    private void remember(byte[] print) {
        int free = find(print, 0, 0);
        int at = free >= 0 ? free : firstOfSet(print) + 2 * (print[20] & (WAYS - 1));
        fingerprints[at] = Bytes.i64(print, 0);
        fingerprints[at + 1] = Bytes.i64(print, 8);
    }

    private int find(byte[] print, long high, long low) {
        int first = firstOfSet(print);
        for (int at = first; at < first + 2 * WAYS; at += 2) {
            if (fingerprints[at] == high && fingerprints[at + 1] == low) {
                return at;
            }
        }
        return -1;
    }

    private static int firstOfSet(byte[] print) {
        return (Bytes.i32(print, 16) & (SETS - 1)) * WAYS * 2;
    }
}
