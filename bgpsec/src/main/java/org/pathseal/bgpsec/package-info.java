/** BGPsec (RFC 8205, RFC 8608): router keys, verification and signing. */
@NullMarked
package org.pathseal.bgpsec;

import org.jspecify.annotations.NullMarked;
