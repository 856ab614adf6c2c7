/** What may be done with a route: the seams for validating and signing, rules, and the import and export policies. */
@NullMarked
package org.pathseal.bgp.policy;

import org.jspecify.annotations.NullMarked;
