/** Text for people: lines, tables, colour and progress. */
@NullMarked
package org.pathseal.cli.output;

import org.jspecify.annotations.NullMarked;
