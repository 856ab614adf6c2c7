/** What the packages of the relying party share. It is no part of the public API. */
@NullMarked
package org.pathseal.rpki.internal;

import org.jspecify.annotations.NullMarked;
