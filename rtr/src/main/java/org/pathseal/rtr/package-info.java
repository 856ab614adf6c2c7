/** Where validated records come from: caches and files, kept apart by source and merged into one set. */
@NullMarked
package org.pathseal.rtr;

import org.jspecify.annotations.NullMarked;
