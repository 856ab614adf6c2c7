/** Origin validation signalling (draft-ymbk-sidrops-ov-signal-01). */
@NullMarked
package org.pathseal.drafts.signal;

import org.jspecify.annotations.NullMarked;
