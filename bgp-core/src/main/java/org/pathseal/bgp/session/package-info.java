/** Sessions: the state machine of RFC 4271, which has no sockets or clocks, and the Netty transport under it. */
@NullMarked
package org.pathseal.bgp.session;

import org.jspecify.annotations.NullMarked;
