package org.pathseal.bgpsec.ecdsa;

import java.io.IOException;
import java.math.BigInteger;
import java.util.List;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;

/** BouncyCastle alone. Its verdicts are the ones that count. */
public final class LibraryVerifier implements Verifier {
    @Override
    public boolean[] verify(List<Claim> claims) {
        boolean[] results = new boolean[claims.size()];
        for (int i = 0; i < results.length; i++) {
            results[i] = holds(claims.get(i));
        }
        return results;
    }

    static boolean holds(Claim claim) {
        ECPublicKeyParameters key = claim.key().decoded();
        // Nothing longer can be a signature, and the ASN.1 parser recurses on what a peer nests.
        if (key == null || claim.signature().length > P256.MAX_SIGNATURE_OCTETS) {
            return false;
        }
        BigInteger[] rs;
        try {
            rs = StandardDSAEncoding.INSTANCE.decode(P256.N, claim.signature());
        } catch (IOException | RuntimeException notCanonicalDer) {
            return false;
        }
        ECDSASigner verifier = new ECDSASigner();
        verifier.init(false, key);
        return verifier.verifySignature(claim.digest(), rs[0], rs[1]);
    }
}
