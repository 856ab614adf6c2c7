package org.pathseal.bgp.policy;

import java.util.List;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;

/**
 * Origin validation on export (RFC 8893). Removing private ASes can give a route another origin, so such a route has a
 * second verdict, which takes the place of the first for the neighbours that see that origin.
 */
public final class PublicOrigin {
    public static final Check CHECK = new Check(
            3,
            "public-origin",
            List.of("valid", "not-found", "invalid"),
            new Reason("rov-invalid", "no ROA allows its origin and length"),
            null);

    private PublicOrigin() {}

    public static boolean differs(AsPath path) {
        int origin = path.origin(0);
        return Asn.isPrivate(origin) || (origin == 0 && path.has(AsPath.SET) && of(path, 1) != 0);
    }

    public static int of(AsPath path, int ownAsn) {
        return path.withoutConfederation().without(Asn::isPrivate).origin(ownAsn);
    }
}
