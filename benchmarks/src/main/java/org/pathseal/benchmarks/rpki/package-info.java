/** What RPKI data costs in memory. */
@NullMarked
package org.pathseal.benchmarks.rpki;

import org.jspecify.annotations.NullMarked;
