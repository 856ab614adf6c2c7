/** The security-state diagnostic message (draft-retana-bgp-security-state-diagnostic-00). */
@NullMarked
package org.pathseal.drafts.diagnostics;

import org.jspecify.annotations.NullMarked;
