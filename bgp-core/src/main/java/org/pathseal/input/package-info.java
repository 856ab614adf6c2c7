/** What users hand us: files as people save them, and text that must stay text. */
@NullMarked
package org.pathseal.input;

import org.jspecify.annotations.NullMarked;
