package org.pathseal.bgp.session;

import java.time.Duration;

/** Rings when it has not been fed for a period. Feeding costs a clock read, not a timer. */
public final class Watchdog {
    private final Scheduler scheduler;
    private final Alarm alarm;
    private final Runnable expired;
    private long periodNanos;
    private long fedAt;

    public Watchdog(Scheduler scheduler, Runnable expired) {
        this.scheduler = scheduler;
        this.alarm = new Alarm(scheduler);
        this.expired = expired;
    }

    /** A period of zero never ends. */
    public void start(Duration period) {
        periodNanos = period.toNanos();
        feed();
        alarm.clear();
        if (periodNanos > 0) {
            alarm.set(period, this::check);
        }
    }

    public void feed() {
        fedAt = scheduler.nanos();
    }

    public void stop() {
        alarm.clear();
    }

    private void check() {
        long left = fedAt + periodNanos - scheduler.nanos();
        if (left > 0) {
            alarm.set(Duration.ofNanos(left), this::check);
        } else {
            expired.run();
        }
    }
}
