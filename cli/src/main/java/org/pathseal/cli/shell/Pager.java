package org.pathseal.cli.shell;

import java.io.IOException;
import java.util.concurrent.CancellationException;
import org.jline.terminal.Attributes;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.pathseal.cli.output.Console;
import org.pathseal.cli.output.Output;

/** Stops after each screenful: space shows the next, Enter one more line, and q ends the command. */
final class Pager implements Output {
    private static final String PROMPT = "--More-- (space, Enter, q)";

    private static final int CTRL_C = 3;

    private final Terminal terminal;
    private int rowsShown;
    private boolean streaming;

    Pager(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void line(String text) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException();
        }
        Size size = terminal.getSize();
        int rows = size.getColumns() <= 0
                ? 1
                : 1 + Math.max(0, Console.withoutColor(text).length() - 1) / size.getColumns();
        if (!streaming && size.getRows() > 2 && rowsShown > 0 && rowsShown + rows >= size.getRows()) {
            int key = askForMore();
            if (key < 0 || key == 'q' || key == 'Q' || key == CTRL_C) {
                throw new CancellationException();
            }
            rowsShown = key == '\r' || key == '\n' ? rowsShown - rows : 0;
        }
        rowsShown += rows;
        terminal.writer().println(text);
        terminal.flush();
    }

    @Override
    public void stream() {
        streaming = true;
    }

    private int askForMore() {
        Attributes cooked = terminal.enterRawMode();
        try {
            terminal.writer().print(PROMPT);
            terminal.flush();
            return terminal.reader().read();
        } catch (IOException interrupted) {
            return -1;
        } finally {
            boolean interrupted = Thread.interrupted();
            terminal.setAttributes(cooked);
            terminal.writer().print("\r" + " ".repeat(PROMPT.length()) + "\r");
            terminal.flush();
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
