/** What the experimental protocols share. */
@NullMarked
package org.pathseal.drafts.common;

import org.jspecify.annotations.NullMarked;
