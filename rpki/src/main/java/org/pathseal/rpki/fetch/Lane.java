package org.pathseal.rpki.fetch;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.Executor;

/** Lets only so many tasks into an executor at once. The others wait here, and hold no thread. */
final class Lane implements Executor {
    private final Executor threads;
    private final Queue<Runnable> waiting = new ArrayDeque<>();
    private int free;

    Lane(Executor threads, int width) {
        this.threads = threads;
        this.free = width;
    }

    @Override
    public synchronized void execute(Runnable task) {
        waiting.add(task);
        admit();
    }

    private synchronized void finished() {
        free++;
        admit();
    }

    private void admit() {
        if (free > 0 && !waiting.isEmpty()) {
            free--;
            Runnable task = waiting.remove();
            threads.execute(() -> {
                try {
                    task.run();
                } finally {
                    finished();
                }
            });
        }
    }
}
