package org.pathseal.bgpsec.ecdsa;

import java.util.List;

/** Judges signatures, many at a time. Any thread may call it. */
public interface Verifier {
    /** Whether each claim holds. */
    boolean[] verify(List<Claim> claims);
}
