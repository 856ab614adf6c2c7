package org.pathseal.bgpsec;

import static java.util.Objects.requireNonNull;

import java.math.BigInteger;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.bouncycastle.crypto.generators.ECKeyPairGenerator;
import org.bouncycastle.crypto.params.ECKeyGenerationParameters;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.math.ec.FixedPointCombMultiplier;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.PathSigner;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgpsec.ecdsa.P256;

/** Our private router key. The secret and every nonce are handled by the library alone. */
public final class SigningKey implements PathSigner {
    private static final LongAdder SIGNATURES = new LongAdder();

    private final ECPrivateKeyParameters secret;
    private final byte[] spki;
    private final byte[] ski;
    /** Chosen at the first signature, because loading the native library takes time. */
    private volatile @Nullable DigestSigner signer;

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
        generator.init(new ECKeyGenerationParameters(P256.DOMAIN, new SecureRandom()));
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
    public byte[] sign(byte[] digest) {
        DigestSigner chosen = signer;
        if (chosen == null) {
            chosen = DigestSigner.corretto(KeyFiles.pkcs8(this)).orElseGet(() -> DigestSigner.bouncyCastle(secret));
            signer = chosen;
        }
        SIGNATURES.increment();
        return chosen.sign(digest);
    }

    /** How many signatures this process has made, with any key. */
    public static long signaturesMade() {
        return SIGNATURES.sum();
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
