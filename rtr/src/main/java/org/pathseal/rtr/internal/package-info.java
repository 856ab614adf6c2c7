/** Types that are public only for the packages of this module. No release promises them. */
@NullMarked
package org.pathseal.rtr.internal;

import org.jspecify.annotations.NullMarked;
