package org.pathseal.cli.output;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Aligned columns. The first rows set the widths, so that a long table can stream; a wider cell later widens its column. */
public final class Table {
    private static final int MEASURED_ROWS = 2000;
    /** One cell may be an AS path of 16,000 numbers. */
    private static final int MEASURED_CHARACTERS = 1 << 20;

    private final Console console;
    private final boolean[] rightAligned;
    private final int[] widths;
    private final List<List<String>> waiting = new ArrayList<>();
    private int rows;
    private long characters;

    /** A heading that starts with {@code >} is that of a column of numbers. If all are empty, there is no heading row. */
    public Table(Console console, String... headings) {
        this.console = console;
        this.rightAligned = new boolean[headings.length];
        this.widths = new int[headings.length];
        for (int i = 0; i < headings.length; i++) {
            rightAligned[i] = headings[i].startsWith(">");
        }
        if (!String.join("", headings).isEmpty()) {
            measure(Stream.of(headings)
                    .map(heading -> console.bold(heading.replace(">", "")))
                    .toList());
        }
    }

    /** Labels and their values. */
    public static Table facts(Console console) {
        return new Table(console, "", "");
    }

    public Table row(String... cells) {
        measure(List.of(cells));
        characters += Stream.of(cells).mapToInt(String::length).sum();
        if (++rows >= MEASURED_ROWS || characters > MEASURED_CHARACTERS) {
            print();
        }
        return this;
    }

    public boolean isEmpty() {
        return rows == 0;
    }

    public void print() {
        for (List<String> cells : waiting) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < cells.size(); i++) {
                String padding =
                        " ".repeat(i == cells.size() - 1 && !rightAligned[i] ? 0 : widths[i] - width(cells.get(i)));
                line.append(rightAligned[i] ? padding + cells.get(i) : cells.get(i) + padding)
                        .append("  ");
            }
            console.line(line.toString().stripTrailing());
        }
        waiting.clear();
    }

    private void measure(List<String> cells) {
        for (int i = 0; i < cells.size(); i++) {
            widths[i] = Math.max(widths[i], width(cells.get(i)));
        }
        waiting.add(cells);
    }

    private static int width(String cell) {
        return Console.withoutColor(cell).length();
    }
}
