package org.pathseal.bgp.policy;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.values.SecurePath;

/** The hops that we add to a route's BGPsec path, oldest first. The last is signed for the receiver's AS. */
public record Signing(PathSigner signer, SecurePath base, List<SecurePath.Hop> hops) {
    /** Returns null if the route must go out without a new signature (RFC 8205 sections 4.1 to 4.3). */
    static @Nullable Signing plan(ExportPolicy policy, Draft route, int pCount) {
        PathSigner signer = policy.signer();
        SecurePath received = route.attributes.securePath();
        boolean ownRoute =
                route.attributes.path().isEmpty() && !route.source.relation().isExternal();
        if (signer == null || (received == null && !ownRoute)) {
            return null;
        }
        SecurePath base = received == null ? SecurePath.UNSTARTED : received;
        Router router = policy.router();
        List<SecurePath.Hop> hops = new ArrayList<>(2);
        if (policy.relation().isExternal()) {
            base = base.withoutConfederation();
            hops.add(SecurePath.Hop.of(router.publicAsn(), pCount, false));
        } else if (router.confederationId() != 0
                && received != null
                && route.source.relation().isExternal()) {
            hops.add(SecurePath.Hop.of(router.confederationId(), 0, true));
        }
        if (policy.relation() == Relation.CONFEDERATION) {
            hops.add(SecurePath.Hop.of(router.asn(), pCount, true));
        }
        return hops.isEmpty() ? null : new Signing(signer, base, hops);
    }

    /** The most octets that signing adds to the attribute, with a second length octet. */
    public int growth() {
        return hops.size() * (SecurePath.HOP_LENGTH + PathSigner.MAX_SEGMENT_OCTETS) + 1;
    }

    public SecurePath sign(Prefix prefix, int receiverAsn) {
        SecurePath path = base;
        for (int i = 0; i < hops.size(); i++) {
            path = signer.extend(
                    path, hops.get(i), i + 1 < hops.size() ? hops.get(i + 1).asn() : receiverAsn, prefix);
        }
        return path;
    }
}
