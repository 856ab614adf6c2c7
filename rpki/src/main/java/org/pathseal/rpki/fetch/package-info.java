/** Getting repositories' files: from a directory, by RRDP and by rsync. */
@NullMarked
package org.pathseal.rpki.fetch;

import org.jspecify.annotations.NullMarked;
