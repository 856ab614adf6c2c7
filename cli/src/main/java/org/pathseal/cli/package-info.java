/** The {@code pathseal} program, and its commands that need no running daemon. */
@NullMarked
package org.pathseal.cli;

import org.jspecify.annotations.NullMarked;
