package org.pathseal.bgpsec.ecdsa;

import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;
import org.bouncycastle.crypto.ec.CustomNamedCurves;
import org.bouncycastle.crypto.params.ECDomainParameters;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;

/** The curve of RFC 8608, and the encoding of its public keys. */
public final class P256 {
    public static final ECDomainParameters DOMAIN = new ECDomainParameters(CustomNamedCurves.getByName("secp256r1"));
    /** Two integers of 33 octets in DER. */
    static final int MAX_SIGNATURE_OCTETS = 72;

    static final BigInteger P = DOMAIN.getCurve().getField().getCharacteristic();
    static final BigInteger N = DOMAIN.getN();

    /** The SubjectPublicKeyInfo up to the point (RFC 8608 section 3.1). */
    private static final byte[] SPKI_HEAD =
            HexFormat.of().parseHex("3059301306072a8648ce3d020106082a8648ce3d030107034200");

    private static final int POINT_OCTETS = 65;

    private P256() {}

    public static byte[] spki(byte[] point) {
        return new ByteSink().bytes(SPKI_HEAD).bytes(point).toBytes();
    }

    /** Empty unless it is an uncompressed point of this curve's size. */
    public static byte[] point(byte[] spki) {
        boolean fits = spki.length == SPKI_HEAD.length + POINT_OCTETS
                && Arrays.mismatch(spki, SPKI_HEAD) == SPKI_HEAD.length
                && spki[SPKI_HEAD.length] == 4;
        return fits ? Arrays.copyOfRange(spki, SPKI_HEAD.length, spki.length) : Bytes.EMPTY;
    }

    public static MessageDigest digest(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException everyJvmHasIt) {
            throw new IllegalStateException(everyJvmHasIt);
        }
    }
}
