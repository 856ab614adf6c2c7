/** What the benchmarks share: their figures, and the page that is made from them. */
@NullMarked
package org.pathseal.benchmarks;

import org.jspecify.annotations.NullMarked;
