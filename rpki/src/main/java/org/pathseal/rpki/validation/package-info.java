/** Top-down validation from trust anchors. */
@NullMarked
package org.pathseal.rpki.validation;

import org.jspecify.annotations.NullMarked;
