package org.pathseal.bgp.rib;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;

/** A table of int columns whose rows are numbered from 1 and reused. It grows by pages, so nothing is ever copied. */
final class IntRows {
    static final int NONE = 0;
    private static final int PAGE_BITS = 12;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    private final int columns;
    private final IntArrayList free = new IntArrayList();
    private int[][] pages = new int[0][];
    private int limit = 1;

    IntRows(int columns) {
        this.columns = columns;
    }

    /** Returns a row of zeros. */
    int allocate() {
        if (!free.isEmpty()) {
            return free.popInt();
        }
        if (limit >> PAGE_BITS == pages.length) {
            pages = Arrays.copyOf(pages, pages.length + 1);
            pages[pages.length - 1] = new int[columns << PAGE_BITS];
        }
        return limit++;
    }

    void release(int row) {
        int start = (row & PAGE_MASK) * columns;
        Arrays.fill(pages[row >> PAGE_BITS], start, start + columns, 0);
        free.add(row);
    }

    int get(int row, int column) {
        return pages[row >> PAGE_BITS][(row & PAGE_MASK) * columns + column];
    }

    void set(int row, int column, int value) {
        pages[row >> PAGE_BITS][(row & PAGE_MASK) * columns + column] = value;
    }

    int add(int row, int column, int delta) {
        return pages[row >> PAGE_BITS][(row & PAGE_MASK) * columns + column] += delta;
    }

    /** One more than the highest row that was ever used. */
    int limit() {
        return limit;
    }

    int size() {
        return limit - 1 - free.size();
    }
}
