/** MRT files (RFC 6396, RFC 8050). */
@NullMarked
package org.pathseal.telemetry.mrt;

import org.jspecify.annotations.NullMarked;
