package org.pathseal.bgpsec;

import java.security.MessageDigest;
import java.util.List;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgpsec.ecdsa.P256;

/**
 * What each hop of a path signs (RFC 8205 figures 8 and 9). Every hop's octets are a tail of the next one's, so one
 * buffer serves all: the target AS of an older hop is the last field of the newer hop's Secure_Path segment.
 */
final class SignedOctets {
    private static final ThreadLocal<MessageDigest> SHA_256 = ThreadLocal.withInitial(() -> P256.digest("SHA-256"));

    private final ByteSink octets;
    private final int[] starts;

    /** The hops are newest first, and the signatures are those of all hops but the newest. */
    SignedOctets(List<SecurePath.Hop> hops, List<SecurePath.Signature> older, int targetAsn, Prefix prefix) {
        octets = new ByteSink(32 + 100 * hops.size()).i32(targetAsn);
        starts = new int[hops.size()];
        for (int hop = 0; hop < hops.size(); hop++) {
            starts[hop] = octets.size() - 4;
            if (hop < older.size()) {
                older.get(hop).writeTo(octets);
            }
            hops.get(hop).writeTo(octets);
        }
        prefix.writeTo(octets.u8(SecurePath.SUITE).u16(prefix.family().afi()).u8(Family.UNICAST));
    }

    static SignedOctets received(SecurePath path, SecurePath.Block block, int ownAsn, Prefix prefix) {
        return new SignedOctets(
                path.hops(), block.signatures().subList(1, path.hops().size()), ownAsn, prefix);
    }

    /** Hop 0 is the newest. */
    byte[] digest(int hop) {
        MessageDigest sha = SHA_256.get();
        sha.update(octets.array(), starts[hop], octets.size() - starts[hop]);
        return sha.digest();
    }
}
