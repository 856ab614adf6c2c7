package org.pathseal.bgp.export;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.wire.Nlri;

/** Prefixes on their way out, gathered so that those with equal attributes and receivers share messages. */
final class Batch {
    /** An advert, and the members that must not get it from this batch. Withdrawals have no advert. */
    static final class Bundle {
        final @Nullable Advert advert;
        final List<Member> except;
        final List<Nlri> nlri = new ArrayList<>(4);

        Bundle(@Nullable Advert advert, List<Member> except) {
            this.advert = advert;
            this.except = List.copyOf(except);
        }

        boolean isFor(@Nullable Advert otherAdvert, List<Member> otherExcept) {
            return Objects.equals(advert, otherAdvert) && except.equals(otherExcept);
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Bundle that && isFor(that.advert, that.except);
        }

        @Override
        public int hashCode() {
            return Objects.hashCode(advert) * 31 + except.hashCode();
        }
    }

    private final Map<Bundle, Bundle> bundles = new LinkedHashMap<>();
    private @Nullable Bundle last;
    private long octets;
    private long signedOctets;

    void add(@Nullable Advert advert, List<Member> except, Nlri nlri) {
        if (last == null || !last.isFor(advert, except)) {
            Bundle fresh = new Bundle(advert, except);
            last = Objects.requireNonNullElse(bundles.putIfAbsent(fresh, fresh), fresh);
            octets += advert != null && last.nlri.isEmpty() ? advert.template().octets() : 0;
        }
        last.nlri.add(nlri);
        if (advert != null) {
            int more = advert.octetsFor(nlri.prefix());
            octets += more;
            signedOctets += advert.outgoing().signing() == null ? 0 : more;
        }
    }

    /** About how long its announcements are when they are encoded. */
    long octets() {
        return octets;
    }

    /** The part of that which is signed, and so is encoded anew for each receiver. */
    long signedOctets() {
        return signedOctets;
    }

    Collection<Bundle> bundles() {
        return bundles.keySet();
    }
}
