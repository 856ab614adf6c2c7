/** Members' IRR lists, from the files that bgpq4 writes. */
@NullMarked
package org.pathseal.daemon.irr;

import org.jspecify.annotations.NullMarked;
