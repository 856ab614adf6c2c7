/** Origin verification by reverse DNS (draft-gersch-grow-revdns-bgp-02). */
@NullMarked
package org.pathseal.drafts.dns;

import org.jspecify.annotations.NullMarked;
