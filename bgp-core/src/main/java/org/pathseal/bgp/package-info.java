/** A whole BGP speaker, put together from the packages below this one. */
@NullMarked
package org.pathseal.bgp;

import org.jspecify.annotations.NullMarked;
