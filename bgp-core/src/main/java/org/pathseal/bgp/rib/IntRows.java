package org.pathseal.bgp.rib;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A table of int columns whose rows are numbered from 1 and reused. It grows by pages, so nothing is ever copied, and gives
 * up a page when none of its rows is in use. A free row reads as zeros, and must not be written to.
 */
final class IntRows {
    static final int NONE = 0;
    private static final int PAGE_BITS = 12;
    private static final int PAGE_MASK = (1 << PAGE_BITS) - 1;

    private final int columns;
    private final IntArrayList free = new IntArrayList();
    private int[][] pages = new int[0][];
    /** How many rows of each page are in use. */
    private int[] inUse = new int[0];
    /** What stands in for every page that was given up. */
    private int @Nullable [] zeros;
    /** The page that became empty last. It is kept, so that a route which comes and goes does not cost a page each time. */
    private int spare = -1;

    private int heldPages;
    private int limit = 1;

    IntRows(int columns) {
        this.columns = columns;
    }

    /** Returns a row of zeros. */
    int allocate() {
        int row = free.isEmpty() ? limit++ : free.popInt();
        int page = row >> PAGE_BITS;
        if (page == pages.length) {
            pages = Arrays.copyOf(pages, page + 1);
            inUse = Arrays.copyOf(inUse, page + 1);
        }
        if (inUse[page]++ == 0) {
            if (page == spare) {
                spare = -1;
            } else {
                pages[page] = new int[columns << PAGE_BITS];
                heldPages++;
            }
        }
        return row;
    }

    void release(int row) {
        int start = (row & PAGE_MASK) * columns;
        Arrays.fill(pages[row >> PAGE_BITS], start, start + columns, 0);
        free.add(row);
        if (--inUse[row >> PAGE_BITS] == 0) {
            if (spare >= 0) {
                zeros = zeros == null ? pages[spare] : zeros;
                pages[spare] = zeros;
                heldPages--;
            }
            spare = row >> PAGE_BITS;
        }
    }

    /** How many rows it has memory for, free ones included. */
    int capacity() {
        return heldPages << PAGE_BITS;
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
