/** The commands that talk to a running daemon, which the shell and the command line share. */
@NullMarked
package org.pathseal.cli.command;

import org.jspecify.annotations.NullMarked;
