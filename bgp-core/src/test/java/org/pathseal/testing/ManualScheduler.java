package org.pathseal.testing;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.concurrent.TimeUnit;
import org.pathseal.bgp.session.Scheduler;

/** A scheduler whose time passes only when a test says so. */
public final class ManualScheduler implements Scheduler {
    private record Task(long due, long order, Runnable action) {}

    private final PriorityQueue<Task> tasks =
            new PriorityQueue<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::order));
    private long now;
    private long scheduled;

    @Override
    public long nanos() {
        return now;
    }

    @Override
    public Runnable schedule(long delayNanos, Runnable action) {
        Task task = new Task(now + delayNanos, scheduled++, action);
        tasks.add(task);
        return () -> tasks.remove(task);
    }

    @Override
    public void execute(Runnable action) {
        schedule(0, action);
    }

    /** Runs every task that is due within this many seconds, each at its own time. */
    public void pass(long seconds) {
        long end = now + TimeUnit.SECONDS.toNanos(seconds);
        while (!tasks.isEmpty() && tasks.peek().due() <= end) {
            Task task = tasks.remove();
            now = Math.max(now, task.due());
            task.action().run();
        }
        now = end;
    }
}
