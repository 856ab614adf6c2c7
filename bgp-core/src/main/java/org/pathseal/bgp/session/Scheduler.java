package org.pathseal.bgp.session;

import io.netty.channel.EventLoop;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;

/** One thread and its clock. Protocol logic knows time only through this, so that tests can drive it. */
public interface Scheduler extends Executor {
    /** Monotonic time. */
    long nanos();

    /** Runs the task later on this thread, and returns what cancels it. */
    Runnable schedule(long delayNanos, Runnable task);

    static Scheduler on(EventLoop loop) {
        return new Scheduler() {
            @Override
            public long nanos() {
                return System.nanoTime();
            }

            @Override
            public Runnable schedule(long delayNanos, Runnable task) {
                if (loop.isShuttingDown()) {
                    return () -> {};
                }
                Future<?> pending = loop.schedule(task, delayNanos, TimeUnit.NANOSECONDS);
                return () -> pending.cancel(false);
            }

            @Override
            public void execute(Runnable task) {
                try {
                    loop.execute(task);
                } catch (RejectedExecutionException stopped) {
                    // The process is ending, and the task's connection is already closed.
                }
            }
        };
    }
}
