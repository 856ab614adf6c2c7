package org.pathseal.rtr.protocol;

import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.pathseal.rtr.data.RpkiData;

/**
 * A client's view of its cache at one moment.
 *
 * @param version the version agreed last, or -1
 * @param data null before the first whole transfer and after it expired
 * @param age how long ago the cache last confirmed the data, as of this status
 */
public record CacheStatus(
        State state,
        int version,
        int session,
        long serial,
        @Nullable RpkiData data,
        Duration age,
        Timers timers,
        String lastError) {
    public static final CacheStatus UNUSED =
            new CacheStatus(State.STANDBY, -1, 0, 0, null, Duration.ZERO, Timers.DEFAULT, "");

    /** What the client is doing. */
    public enum State {
        STANDBY,
        CONNECTING,
        SYNCED,
        /** The last attempt failed, and none has succeeded since. */
        DOWN
    }
}
