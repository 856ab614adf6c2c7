package org.pathseal.bgpsec;

import java.io.IOException;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.ByteSink;

/** The curve of RFC 8608 in BouncyCastle, whose verdicts are the ones that count. */
final class P256 {
    static final ECDomainParameters DOMAIN = new ECDomainParameters(CustomNamedCurves.getByName("secp256r1"));
    /** The SubjectPublicKeyInfo up to the point (RFC 8608 section 3.1). */
    private static final byte[] SPKI_HEAD =
            HexFormat.of().parseHex("3059301306072a8648ce3d020106082a8648ce3d030107034200");

    private static final int POINT_OCTETS = 65;
    /** Two integers of 33 octets in DER. Nothing longer can be a signature, so it never reaches the ASN.1 parser. */
    private static final int MAX_SIGNATURE_OCTETS = 72;

    private P256() {}

    /** Returns null unless this is an uncompressed point on the curve. */
    static @Nullable ECPublicKeyParameters publicKey(byte[] spki) {
        if (spki.length != SPKI_HEAD.length + POINT_OCTETS
                || Arrays.mismatch(spki, SPKI_HEAD) != SPKI_HEAD.length
                || spki[SPKI_HEAD.length] != 4) {
            return null;
        }
        try {
            return new ECPublicKeyParameters(DOMAIN.getCurve().decodePoint(point(spki)), DOMAIN);
        } catch (IllegalArgumentException offTheCurve) {
            return null;
        }
    }

    static byte[] spki(byte[] point) {
        return new ByteSink().bytes(SPKI_HEAD).bytes(point).toBytes();
    }

    static byte[] point(byte[] spki) {
        return Arrays.copyOfRange(spki, SPKI_HEAD.length, spki.length);
    }

    static boolean verify(ECPublicKeyParameters key, byte[] digest, byte[] signature) {
        BigInteger[] rs;
        try {
            if (signature.length > MAX_SIGNATURE_OCTETS) {
                return false;
            }
            rs = StandardDSAEncoding.INSTANCE.decode(DOMAIN.getN(), signature);
        } catch (IOException | RuntimeException notCanonicalDer) {
            return false;
        }
        ECDSASigner verifier = new ECDSASigner();
        verifier.init(false, key);
        return verifier.verifySignature(digest, rs[0], rs[1]);
    }

    static MessageDigest digest(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException everyJvmHasIt) {
            throw new IllegalStateException(everyJvmHasIt);
        }
    }
}
