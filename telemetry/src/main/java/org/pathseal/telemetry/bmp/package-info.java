/** The BGP Monitoring Protocol (RFC 7854), as the monitored router. */
@NullMarked
package org.pathseal.telemetry.bmp;

import org.jspecify.annotations.NullMarked;
