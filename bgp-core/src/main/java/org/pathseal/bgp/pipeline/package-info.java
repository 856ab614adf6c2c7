/** The one ring through which UPDATEs, session events, new validation data and reloads reach the table, in one order. */
@NullMarked
package org.pathseal.bgp.pipeline;

import org.jspecify.annotations.NullMarked;
