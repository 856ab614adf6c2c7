/** A whole set of validated RPKI records. */
@NullMarked
package org.pathseal.rtr.data;

import org.jspecify.annotations.NullMarked;
