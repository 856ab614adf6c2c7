/** The SECURITY message of soBGP (draft-ng-sobgp-bgpextensions-00) and its certificates. */
@NullMarked
package org.pathseal.drafts.sobgp;

import org.jspecify.annotations.NullMarked;
