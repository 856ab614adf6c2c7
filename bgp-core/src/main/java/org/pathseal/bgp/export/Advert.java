package org.pathseal.bgp.export;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Outgoing;
import org.pathseal.bgp.policy.Signing;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.UpdateTemplate;

/** A route ready to be sent to a group. Two are equal if a receiver could not tell them apart. */
final class Advert {
    private final Outgoing outgoing;
    private final UpdateTemplate template;
    private final int hash;

    /** By kind of change, what the ASes get that the route's communities single out. Empty if there are none. */
    private final @Nullable Advert[] variants;

    Advert(Outgoing outgoing, UpdateTemplate template, @Nullable Advert[] variants) {
        this.variants = variants;
        this.outgoing = outgoing;
        this.template = template;
        this.hash = template.hashCode();
    }

    Outgoing outgoing() {
        return outgoing;
    }

    /** Of a route that is still to be signed, this lacks our hops. */
    UpdateTemplate template() {
        return template;
    }

    Advert forAs(int asn) {
        return variants.length == 0
                ? this
                : Objects.requireNonNullElse(variants[outgoing.audience().changeFor(asn)], this);
    }

    /** A route that fits for some members and not for others goes to none. */
    boolean fits(Prefix prefix) {
        for (Advert variant : variants) {
            if (variant != null && !variant.fits(prefix)) {
                return false;
            }
        }
        Signing signing = outgoing.signing();
        return template.fits(prefix, signing == null ? 0 : signing.growth());
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Advert that
                && hash == that.hash
                && template.equals(that.template)
                && isSignedAlike(outgoing.signing(), that.outgoing.signing());
    }

    private static boolean isSignedAlike(@Nullable Signing a, @Nullable Signing b) {
        if (a == null || b == null) {
            return a == null && b == null;
        }
        return a.signer().equals(b.signer()) && a.hops().equals(b.hops());
    }

    @Override
    public int hashCode() {
        return hash;
    }
}
