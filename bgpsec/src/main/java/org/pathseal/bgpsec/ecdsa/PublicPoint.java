package org.pathseal.bgpsec.ecdsa;

import java.util.Arrays;
import org.bouncycastle.crypto.params.ECPublicKeyParameters;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;

/** A public key, by its SubjectPublicKeyInfo. One that is not a point on the curve verifies nothing. */
public final class PublicPoint {
    private final byte[] spki;
    private final int hash;
    private volatile @Nullable ECPublicKeyParameters decoded;

    public PublicPoint(byte[] spki) {
        this.spki = spki.clone();
        this.hash = Bytes.hash(spki);
    }

    /** The shared array itself, which nobody may change. */
    public byte[] spki() {
        return spki;
    }

    /** Decoded and checked by the library on first use, since most keys are never used. */
    @Nullable
    ECPublicKeyParameters decoded() {
        if (decoded == null && P256.point(spki).length > 0) {
            try {
                decoded = new ECPublicKeyParameters(P256.DOMAIN.getCurve().decodePoint(P256.point(spki)), P256.DOMAIN);
            } catch (IllegalArgumentException offTheCurve) {
                return null;
            }
        }
        return decoded;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return this == other || (other instanceof PublicPoint that && Arrays.equals(spki, that.spki));
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
