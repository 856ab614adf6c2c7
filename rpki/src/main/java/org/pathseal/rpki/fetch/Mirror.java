package org.pathseal.rpki.fetch;

import java.io.IOException;

/** A local copy of one repository. One thread updates it, and only then do others read. */
interface Mirror extends Source {
    /** The most that one may hold. */
    long MAX_OCTETS = 4L << 30;

    /** Returns the octets that it now holds. */
    long update(Deadline deadline) throws IOException;
}
