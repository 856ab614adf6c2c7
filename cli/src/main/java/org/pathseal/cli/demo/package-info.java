/** A small exchange on loopback, to try everything on. */
@NullMarked
package org.pathseal.cli.demo;

import org.jspecify.annotations.NullMarked;
