/** The interactive shell. */
@NullMarked
package org.pathseal.cli.shell;

import org.jspecify.annotations.NullMarked;
