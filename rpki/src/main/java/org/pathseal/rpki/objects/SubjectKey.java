package org.pathseal.rpki.objects;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PublicKey;
import java.security.spec.RSAPublicKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** A SubjectPublicKeyInfo. Two are equal if their encodings are. */
public final class SubjectKey {
    private static final int RSA_BITS = 2048;
    private static final BigInteger RSA_EXPONENT = BigInteger.valueOf(65_537);

    private static final Pattern P_256 =
            Pattern.compile("3059301306072a8648ce3d020106082a8648ce3d03010703420004.{128}");

    private final byte[] encoded;
    private final String identifier;
    private final @Nullable PublicKey rsa;

    SubjectKey(ASN1Encodable value) {
        Der info = new Der(value, "a public key");
        boolean isRsa = info.sequence("a key's algorithm").oid().equals(Oids.RSA);
        byte[] bits = info.bits();
        info.end();
        this.encoded = Der.encode(value);
        this.identifier =
                HexFormat.of().withUpperCase().formatHex(Hashes.digest("SHA-1").digest(bits));
        this.rsa = isRsa ? rsa(Der.open(bits, "an RSA key")) : null;
    }

    public static SubjectKey read(byte[] encoded) {
        return Der.guarded(() -> new SubjectKey(Der.parse(encoded, "the key")));
    }

    private static PublicKey rsa(Der key) {
        BigInteger modulus = key.next(ASN1Integer.class).getValue();
        Der.require(
                modulus.signum() > 0
                        && modulus.bitLength() == RSA_BITS
                        && key.last(ASN1Integer.class).hasValue(RSA_EXPONENT),
                "an RSA key must have 2,048 bits and the exponent 65,537 (RFC 7935)");
        try {
            return KeyFactory.getInstance("RSA").generatePublic(new RSAPublicKeySpec(modulus, RSA_EXPONENT));
        } catch (GeneralSecurityException e) {
            throw new BadInputException("an RSA key is unusable: " + Text.cause(e));
        }
    }

    public byte[] encoded() {
        return encoded.clone();
    }

    /** The key identifier of RFC 6487 section 4.8.2, in hexadecimal. */
    public String identifier() {
        return identifier;
    }

    public boolean isP256() {
        return P_256.matcher(HexFormat.of().formatHex(encoded)).matches();
    }

    boolean isRsa() {
        return rsa != null;
    }

    boolean verifies(byte[] content, byte[] signature) {
        try {
            java.security.Signature verifier = java.security.Signature.getInstance("SHA256withRSA");
            verifier.initVerify(rsa);
            verifier.update(content);
            return verifier.verify(signature);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SubjectKey that && Arrays.equals(encoded, that.encoded);
    }

    @Override
    public int hashCode() {
        return identifier.hashCode();
    }

    /** In Base64. */
    @Override
    public String toString() {
        return Base64.getEncoder().encodeToString(encoded);
    }
}
