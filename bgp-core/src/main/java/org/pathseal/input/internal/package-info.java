/** Helpers that only Pathseal's own modules use. They may change in any release. */
@NullMarked
package org.pathseal.input.internal;

import org.jspecify.annotations.NullMarked;
