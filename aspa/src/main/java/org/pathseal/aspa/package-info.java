/** AS path verification (draft-ietf-sidrops-aspa-verification-28): its records, its table, its algorithm and its community. */
@NullMarked
package org.pathseal.aspa;

import org.jspecify.annotations.NullMarked;
