package org.pathseal.bgp.policy;

import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.SecurePath;

/** Signs BGPsec paths with one key. It is thread-safe, and equal to another with the same key. */
public interface PathSigner {
    /** The longest Signature segment of the suite: SKI, length and a DER pair of 33-octet integers. */
    int MAX_SEGMENT_OCTETS = SecurePath.SKI_LENGTH + 2 + 72;

    /** Adds a hop to the path, signed for the target AS (RFC 8205 section 4.2). */
    SecurePath extend(SecurePath path, SecurePath.Hop hop, int targetAsn, Prefix prefix);
}
