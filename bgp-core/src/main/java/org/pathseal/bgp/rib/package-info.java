/** The routing table, in primitive arrays under integer ids, and the decision process. The RIB thread is its one writer. */
@NullMarked
package org.pathseal.bgp.rib;

import org.jspecify.annotations.NullMarked;
