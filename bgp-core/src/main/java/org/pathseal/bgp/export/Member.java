package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.ExportFilter;
import org.pathseal.bgp.session.Outbox;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.IpAddress;

/** One session's place in the export of one family. */
final class Member {
    final Session session;
    final Outbox outbox;
    final IpAddress address;
    final int asn;

    /** The filter that it should be under; its group's may still be an older one. */
    ExportFilter wanted;

    boolean refreshWanted;

    /** Its first dump waits for an extension. */
    boolean held;
    /** Its backlog only grows, until a reload has settled. */
    boolean frozen;
    /** Null until its first dump starts, and after it has left. */
    @Nullable
    Group group;
    /** Present while it lags, which takes it out of its group's shared stream. */
    @Nullable
    Backlog backlog;
    /** End-of-RIB or the end of a refresh, which must wait until the backlog has been swept. */
    byte @Nullable [] marker;
    /** How many routes it has been sent and not had withdrawn. */
    int sent;

    /** At most how much of what waits in its outbox was made for it alone. */
    long unshared;

    // Scratch space for the batch in progress.
    @Nullable
    Batch ownBatch;

    final IntArrayList gaps = new IntArrayList();
    long exceptionalIn;

    Member(Session session, ExportFilter wanted) {
        this.session = session;
        this.outbox = session.outbox();
        this.address = session.peer().address();
        this.asn = session.peer().asn();
        this.wanted = wanted;
    }

    /** Its outbox says only how much waits in all, which bounds the part that is its own. */
    long unsharedWaiting() {
        unshared = Math.min(unshared, outbox.waiting());
        return unshared;
    }

    boolean awaitsNewFilter() {
        return group != null && !group.filter().equals(wanted);
    }

    void send(byte[] message) {
        outbox.send(message);
    }
}
