package org.pathseal.rov;

/** A way to combine two sets. Each keeps what is only in the first. */
enum SetOperation {
    UNION(true, true),
    MINUS(false, false),
    /** What is in just one of the two. */
    DIFFERENCE(false, true);

    final boolean keepsCommon;
    /** It keeps what is only in the second. */
    final boolean keepsSecond;

    SetOperation(boolean keepsCommon, boolean keepsSecond) {
        this.keepsCommon = keepsCommon;
        this.keepsSecond = keepsSecond;
    }

    /** True if these sizes show that the result is the first set. A union only adds to it, and a subtraction only takes away. */
    boolean leavesAsItIs(int first, int result) {
        return this != DIFFERENCE && first == result;
    }
}
