/** Plays an MRT file into a speaker over real BGP sessions. */
@NullMarked
package org.pathseal.cli.replay;

import org.jspecify.annotations.NullMarked;
