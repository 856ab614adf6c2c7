package org.pathseal.input.internal;

/** A count with the words that agree with it, as in "1 router key" and "2 router keys". */
public final class Plural {
    private Plural() {}

    /** For a noun whose plural only adds an s. */
    public static String of(long count, String noun) {
        return of(count, noun, noun + "s");
    }

    /** The two forms may hold a verb too, as in "route was" and "routes were". */
    public static String of(long count, String one, String many) {
        return count + " " + form(count, one, many);
    }

    /** Only the words, for a sentence that has the count elsewhere. */
    public static String form(long count, String one, String many) {
        return count == 1 ? one : many;
    }
}
