/** Deciding and encoding once for each group of sessions. It runs on the RIB thread, except for signing. */
@NullMarked
package org.pathseal.bgp.export;

import org.jspecify.annotations.NullMarked;
