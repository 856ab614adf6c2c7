/** Immutable values that routes are made of. AS numbers and other 32-bit fields are unsigned values held in an int. */
@NullMarked
package org.pathseal.bgp.values;

import org.jspecify.annotations.NullMarked;
