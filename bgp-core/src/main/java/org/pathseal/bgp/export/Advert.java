package org.pathseal.bgp.export;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Outgoing;
import org.pathseal.bgp.policy.Signing;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.UpdateTemplate;

/** A route ready to be sent to a group. Two are equal if a receiver could not tell them apart. */
final class Advert {
    private final Outgoing outgoing;
    private final UpdateTemplate template;
    private final int hash;

    /** By kind of change, what the ASes get that the route's communities single out. Empty if there are none. */
    private final @Nullable Advert[] variants;

    private final @Nullable IpAddress thirdParty;

    Advert(Outgoing outgoing, UpdateTemplate template, @Nullable Advert[] variants, IpAddress localAddress) {
        IpAddress nextHop = outgoing.attributes().nextHop().address().unmapped();
        this.thirdParty = nextHop.equals(localAddress) ? null : nextHop;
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

    /** The host that it names as its next hop, or null if that is our end of the session. */
    @Nullable
    IpAddress thirdParty() {
        return thirdParty;
    }

    /** True if it goes to this member, unless that is its source. Nobody is sent its own address (RFC 4271 section 5.1.3). */
    boolean isFor(Member member) {
        return outgoing.audience().includes(member.asn) && !member.address.equals(thirdParty);
    }

    /** About how much memory it takes: the attributes and their encoding, for itself and for each variant. */
    int octets() {
        return 2 * template.octets() * (1 + outgoing.variants().size());
    }

    /** About how much output one prefix causes. */
    int octetsFor(Prefix prefix) {
        Signing signing = outgoing.signing();
        return template.octetsFor(prefix) + (signing == null ? 0 : signing.growth());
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
