/** Validated records in files: validators' exports, and local exceptions. */
@NullMarked
package org.pathseal.rtr.files;

import org.jspecify.annotations.NullMarked;
