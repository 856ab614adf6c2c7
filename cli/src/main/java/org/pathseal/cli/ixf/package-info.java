/** Member lists in the IX-F schema, as neighbour entries. */
@NullMarked
package org.pathseal.cli.ixf;

import org.jspecify.annotations.NullMarked;
