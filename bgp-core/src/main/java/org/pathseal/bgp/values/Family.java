package org.pathseal.bgp.values;

import java.util.Collections;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The address families that we carry, both as unicast. */
public enum Family {
    IPV4(1, 32),
    IPV6(2, 128);

    public static final int UNICAST = 1;
    public static final Set<Family> ALL = Collections.unmodifiableSet(EnumSet.allOf(Family.class));

    private final int afi;
    private final int bits;

    Family(int afi, int bits) {
        this.afi = afi;
        this.bits = bits;
    }

    public static @Nullable Family of(int afi, int safi) {
        if (safi != UNICAST) {
            return null;
        }
        return afi == 1 ? IPV4 : afi == 2 ? IPV6 : null;
    }

    public int afi() {
        return afi;
    }

    public int bits() {
        return bits;
    }

    public int octets() {
        return bits / 8;
    }

    @Override
    public String toString() {
        return this == IPV4 ? "IPv4" : "IPv6";
    }
}
