/** BGP messages to bytes and back. Nothing here has a socket, a clock or a policy. */
@NullMarked
package org.pathseal.bgp.wire;

import org.jspecify.annotations.NullMarked;
