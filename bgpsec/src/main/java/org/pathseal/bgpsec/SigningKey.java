package org.pathseal.bgpsec;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.PathSigner;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.SecurePath;

/** Our private router key. The secret and every nonce are handled by the library alone. */
public final class SigningKey implements PathSigner {
    private static final SecureRandom RANDOM = new SecureRandom();

    private final ECPrivateKeyParameters secret;
    private final byte[] spki;
    private final byte[] ski;

    SigningKey(BigInteger scalar) {
        secret = new ECPrivateKeyParameters(scalar, P256.DOMAIN);
        byte[] point = new FixedPointCombMultiplier()
                .multiply(P256.DOMAIN.getG(), scalar)
                .getEncoded(false);
        spki = P256.spki(point);
        ski = P256.digest("SHA-1").digest(point); // RFC 6487 section 4.8.2
    }

    public static SigningKey generate() {
        ECKeyPairGenerator generator = new ECKeyPairGenerator();
        generator.init(new ECKeyGenerationParameters(P256.DOMAIN, RANDOM));
        return new SigningKey(
                ((ECPrivateKeyParameters) generator.generateKeyPair().getPrivate()).getD());
    }

    /** What the RPKI must hold for our signatures as this AS to verify. */
    public RouterKey publicKey(int asn) {
        return new RouterKey(asn, ski, spki);
    }

    BigInteger scalar() {
        return secret.getD();
    }

    @Override
    public SecurePath extend(SecurePath path, SecurePath.Hop hop, int targetAsn, Prefix prefix) {
        List<SecurePath.Hop> hops = new ArrayList<>(path.hops());
        hops.add(0, hop);
        List<SecurePath.Signature> older = requireNonNull(path.supportedBlock()).signatures();
        byte[] digest = new SignedOctets(hops, older, targetAsn, prefix).digest(0);
        return path.extendedBy(hop, new SecurePath.Signature(ski, sign(digest)));
    }

    /** Signs a SHA-256 digest, and returns DER. */
    byte[] sign(byte[] digest) {
        ECDSASigner signer = new ECDSASigner();
        signer.init(true, new ParametersWithRandom(secret, RANDOM));
        BigInteger[] rs = signer.generateSignature(digest);
        try {
            return StandardDSAEncoding.INSTANCE.encode(P256.DOMAIN.getN(), rs[0], rs[1]);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SigningKey that && Arrays.equals(spki, that.spki);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(spki);
    }
}
