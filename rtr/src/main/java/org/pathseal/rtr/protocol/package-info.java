/** The RPKI-to-Router protocol, versions 0 (RFC 6810), 1 (RFC 8210) and 2 (draft-ietf-sidrops-8210bis), from both ends. */
@NullMarked
package org.pathseal.rtr.protocol;

import org.jspecify.annotations.NullMarked;
