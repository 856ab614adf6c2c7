package org.pathseal.cli.output;

import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;

/** A line on standard error that shows how far a long command has got, if that is a terminal. */
public final class Progress implements AutoCloseable {
    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(200);
    private static final int BAR = 24;
    private static final String ERASE = "\r\u001b[K";

    private final Console console;
    private long shownAt = System.nanoTime() - INTERVAL_NANOS;

    public Progress(Console console) {
        this.console = console;
    }

    public void show(String text) {
        if (console.showsProgress()) {
            console.err().print(ERASE + Text.printable(text));
            console.err().flush();
        }
    }

    public void update(double fraction, long routes) {
        if (console.showsProgress() && System.nanoTime() - shownAt >= INTERVAL_NANOS) {
            shownAt = System.nanoTime();
            int filled = (int) (fraction * BAR);
            show(String.format(
                    Locale.ROOT,
                    "[%s%s] %3.0f%%  %,d %s",
                    "#".repeat(filled),
                    ".".repeat(BAR - filled),
                    fraction * 100,
                    routes,
                    Plural.form(routes, "route", "routes")));
        }
    }

    @Override
    public void close() {
        show("");
    }
}
