package org.pathseal.rpki.fetch;

import java.io.IOException;

/** A local copy of one repository. One thread updates it, and only then do others read. */
interface Mirror extends Source {
    /** The most that one may hold. */
    long MAX_OCTETS = 4L << 30;

    void update(Deadline deadline) throws IOException;

    /** What it holds on disk, after a failed update too. */
    long octets();
}
