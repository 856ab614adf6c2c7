package org.pathseal.benchmarks.exchange;

import java.nio.ByteBuffer;

/** Takes the UPDATEs that members are sent. */
interface Receiver {
    /** Takes the whole UPDATE at this offset, and perhaps more that follow it. Returns where it stopped. */
    int take(int member, ByteBuffer bytes, int at);
}
