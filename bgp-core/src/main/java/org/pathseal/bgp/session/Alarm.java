package org.pathseal.bgp.session;

import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** A timer that can be set again. Used only on its scheduler's thread. */
public final class Alarm {
    private final Scheduler scheduler;
    private @Nullable Runnable cancel;

    public Alarm(Scheduler scheduler) {
        this.scheduler = scheduler;
    }

    public void set(Duration delay, Runnable task) {
        clear();
        cancel = scheduler.schedule(delay.toNanos(), () -> {
            cancel = null;
            task.run();
        });
    }

    /** Rings after 75 to 100% of the delay, as RFC 4271 section 10 asks. */
    void setWithJitter(Duration delay, Runnable task) {
        set(delay.multipliedBy(ThreadLocalRandom.current().nextInt(750, 1001)).dividedBy(1000), task);
    }

    public boolean isSet() {
        return cancel != null;
    }

    public void clear() {
        if (cancel != null) {
            cancel.run();
            cancel = null;
        }
    }
}
