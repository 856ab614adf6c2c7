package org.pathseal.bgp.session;

import static java.util.Objects.requireNonNull;

import io.netty.buffer.ByteBuf;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;

/** Whole messages on their way to one session. The bytes may be shared with many, each leaving out its own ranges. */
public final class Parcel {
    private static final int[] NO_GAPS = {};

    private final int[] gaps;
    private final int weight;
    private volatile byte @Nullable [] bytes;

    /** How many outboxes still hold a pending parcel. Zero for any other. */
    private int holders;

    private Parcel(byte @Nullable [] bytes, int[] gaps, int weight) {
        this.bytes = bytes;
        this.gaps = gaps;
        this.weight = weight;
    }

    public static Parcel of(byte[] bytes) {
        return except(bytes, NO_GAPS);
    }

    /** Leaves out ranges, given as ascending pairs of start and end. */
    public static Parcel except(byte[] bytes, int[] gaps) {
        return new Parcel(bytes, gaps, bytes.length);
    }

    /** Adds a range behind those in the list, as part of the last one if they touch. */
    public static void addGap(IntArrayList gaps, int start, int end) {
        if (!gaps.isEmpty() && gaps.topInt() == start) {
            gaps.popInt();
        } else {
            gaps.add(start);
        }
        gaps.add(end);
    }

    /** Holds a place in the queue for messages that another thread is still signing. */
    public static Parcel pending(int weight, int outboxes) {
        Parcel parcel = new Parcel(null, NO_GAPS, weight);
        parcel.holders = outboxes;
        return parcel;
    }

    /** A parcel that has waited long is old to the collector, and even when dead would keep its young bytes alive. */
    synchronized void taken() {
        if (holders > 0 && --holders == 0) {
            bytes = Bytes.EMPTY;
        }
    }

    public void fill(byte[] messages) {
        bytes = messages;
    }

    boolean isReady() {
        return bytes != null;
    }

    int weight() {
        return weight;
    }

    /** At least as many octets as {@link #writeTo} writes. */
    int capacity() {
        return requireNonNull(bytes).length;
    }

    public void writeTo(ByteBuf out) {
        byte[] messages = requireNonNull(bytes);
        int from = 0;
        for (int i = 0; i < gaps.length; i += 2) {
            out.writeBytes(messages, from, gaps[i] - from);
            from = gaps[i + 1];
        }
        out.writeBytes(messages, from, messages.length - from);
    }
}
