package org.pathseal.rtr.protocol;

import java.time.Duration;

/** The three intervals of RFC 8210 section 6. */
public record Timers(Duration refresh, Duration retry, Duration expire) {
    public static final Timers DEFAULT = new Timers(Duration.ofHours(1), Duration.ofMinutes(10), Duration.ofHours(2));

    /** Values out of range are brought into it, and the data is asked for again before it would expire. */
    static Timers read(Pdu endOfData) {
        long expire = clamp(endOfData.i32(20), 600, 172_800);
        long refresh = clamp(endOfData.i32(12), 1, 86_400);
        long retry = clamp(endOfData.i32(16), 1, 7_200);
        return new Timers(
                Duration.ofSeconds(refresh < expire ? refresh : expire / 2),
                Duration.ofSeconds(retry < expire ? retry : expire / 4),
                Duration.ofSeconds(expire));
    }

    private static long clamp(int unsigned, long min, long max) {
        return Math.max(min, Math.min(max, Integer.toUnsignedLong(unsigned)));
    }
}
