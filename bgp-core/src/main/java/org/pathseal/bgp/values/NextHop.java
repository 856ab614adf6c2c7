package org.pathseal.bgp.values;

import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A next hop, with the link-local address that may accompany an IPv6 one (RFC 2545). */
public record NextHop(IpAddress address, @Nullable IpAddress linkLocal) {
    /** What our own routes have: each session then puts its own address in. */
    public static final NextHop SELF = of(IpAddress.v4(0));

    public static NextHop of(IpAddress address) {
        return new NextHop(address, null);
    }

    public boolean isSelf() {
        return address.isUnspecified();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof NextHop that
                && address.equals(that.address)
                && Objects.equals(linkLocal, that.linkLocal);
    }

    @Override
    public int hashCode() {
        return address.hashCode() * 31 + Objects.hashCode(linkLocal);
    }

    @Override
    public String toString() {
        return isSelf() ? "self" : address.toString();
    }
}
