/** Route origin validation (RFC 6811): its records, its table, its algorithm and its community. */
@NullMarked
package org.pathseal.rov;

import org.jspecify.annotations.NullMarked;
