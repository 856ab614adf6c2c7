package org.pathseal.bgpsec;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.bouncycastle.crypto.params.ECPrivateKeyParameters;
import org.bouncycastle.crypto.params.ParametersWithRandom;
import org.bouncycastle.crypto.signers.ECDSASigner;
import org.bouncycastle.crypto.signers.StandardDSAEncoding;
import org.pathseal.bgpsec.ecdsa.P256;

/** Signs SHA-256 digests with one key, in DER. The secret and every nonce are handled by a library alone. */
interface DigestSigner {
    byte[] sign(byte[] digest);

    /** Amazon Corretto Crypto Provider, if its native library loads here. */
    static Optional<DigestSigner> corretto(byte[] pkcs8) {
        try {
            if (AmazonCorrettoCryptoProvider.INSTANCE.getLoadingError() != null) {
                return Optional.empty();
            }
            Provider provider = AmazonCorrettoCryptoProvider.INSTANCE;
            PrivateKey key = KeyFactory.getInstance("EC", provider).generatePrivate(new PKCS8EncodedKeySpec(pkcs8));
            Queue<Signature> idle = new ConcurrentLinkedQueue<>();
            return Optional.of(digest -> {
                try {
                    Signature signature = idle.poll();
                    if (signature == null) {
                        signature = Signature.getInstance("NONEwithECDSA", provider);
                        signature.initSign(key);
                    }
                    signature.update(digest);
                    byte[] der = signature.sign();
                    idle.add(signature);
                    return der;
                } catch (GeneralSecurityException e) {
                    throw new IllegalStateException(e);
                }
            });
        } catch (GeneralSecurityException | LinkageError unavailable) {
            return Optional.empty();
        }
    }

    static DigestSigner bouncyCastle(ECPrivateKeyParameters secret) {
        SecureRandom random = new SecureRandom();
        return digest -> {
            ECDSASigner signer = new ECDSASigner();
            signer.init(true, new ParametersWithRandom(secret, random));
            BigInteger[] rs = signer.generateSignature(digest);
            try {
                return StandardDSAEncoding.INSTANCE.encode(P256.DOMAIN.getN(), rs[0], rs[1]);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        };
    }
}
