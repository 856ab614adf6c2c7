/** Verifying and signing, beside OpenSSL. */
@NullMarked
package org.pathseal.benchmarks.signatures;

import org.jspecify.annotations.NullMarked;
