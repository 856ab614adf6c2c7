/** Writing small signed repositories. */
@NullMarked
package org.pathseal.rpki.lab;

import org.jspecify.annotations.NullMarked;
