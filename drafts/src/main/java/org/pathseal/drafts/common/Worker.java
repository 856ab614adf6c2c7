package org.pathseal.drafts.common;

import io.netty.util.concurrent.DefaultThreadFactory;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.input.BadInputException;

/** A protocol's own thread, which a fault in one task does not end. */
public final class Worker implements Executor, AutoCloseable {
    private static final int CALL_SECONDS = 30;

    private final String name;
    private final Set<Runnable> owed = ConcurrentHashMap.newKeySet();
    private final ScheduledExecutorService thread;

    public Worker(String name) {
        this.name = name;
        this.thread = new java.util.concurrent.ScheduledThreadPoolExecutor(
                1, new DefaultThreadFactory(name, true), new ThreadPoolExecutor.DiscardPolicy());
    }

    @Override
    public void execute(Runnable task) {
        thread.execute(guarded(task));
    }

    /** The last part runs once, even if the task fails or the worker is closed before it. */
    void execute(Runnable task, Runnable finallyRun) {
        Runnable settle = new Runnable() {
            @Override
            public void run() {
                if (owed.remove(this)) {
                    finallyRun.run();
                }
            }
        };
        owed.add(settle);
        execute(() -> {
            try {
                task.run();
            } finally {
                settle.run();
            }
        });
        if (thread.isShutdown()) {
            settle.run();
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // the task reports its own faults
    public void every(Duration period, Runnable task) {
        thread.scheduleWithFixedDelay(guarded(task), period.toMillis(), period.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Waits for a result, and passes bad input on. */
    public <T> T call(Supplier<T> task) {
        try {
            return CompletableFuture.supplyAsync(task, thread)
                    .orTimeout(CALL_SECONDS, TimeUnit.SECONDS)
                    .join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof TimeoutException) {
                throw new BadInputException(name + " is busy or has been turned off");
            }
            throw e.getCause() instanceof BadInputException bad ? bad : e;
        }
    }

    private Runnable guarded(Runnable task) {
        return () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                if (!thread.isShutdown()) {
                    Faults.report("running " + name, e);
                }
            }
        };
    }

    @Override
    public void close() {
        thread.shutdownNow();
        owed.forEach(Runnable::run);
    }
}
