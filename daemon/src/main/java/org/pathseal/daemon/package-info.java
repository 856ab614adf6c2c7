/** The running daemon: a speaker, its RPKI feed and its control socket, wired from a configuration file. */
@NullMarked
package org.pathseal.daemon;

import org.jspecify.annotations.NullMarked;
