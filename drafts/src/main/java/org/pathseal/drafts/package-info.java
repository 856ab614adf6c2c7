/** Starting and stopping the experimental protocols. */
@NullMarked
package org.pathseal.drafts;

import org.jspecify.annotations.NullMarked;
