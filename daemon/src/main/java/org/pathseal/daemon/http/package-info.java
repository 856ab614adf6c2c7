/** Read-only HTTP, on threads of its own. */
@NullMarked
package org.pathseal.daemon.http;

import org.jspecify.annotations.NullMarked;
