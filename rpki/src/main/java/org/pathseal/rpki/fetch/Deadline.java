package org.pathseal.rpki.fetch;

import java.io.IOException;
import java.time.Duration;
import java.util.function.BooleanSupplier;

/** When a fetch must end. It has also passed once the whole run is called off. */
record Deadline(long nanos, BooleanSupplier calledOff) {
    static Deadline after(Duration time, BooleanSupplier calledOff) {
        return new Deadline(System.nanoTime() + time.toNanos(), calledOff);
    }

    void check() throws IOException {
        if (calledOff.getAsBoolean() || System.nanoTime() - nanos > 0) {
            throw new IOException("it takes too long");
        }
    }
}
