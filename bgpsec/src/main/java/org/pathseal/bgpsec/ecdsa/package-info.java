/** Verification of ECDSA P-256 signatures. Only public data passes through here, so nothing needs to take constant time. */
@NullMarked
package org.pathseal.bgpsec.ecdsa;

import org.jspecify.annotations.NullMarked;
