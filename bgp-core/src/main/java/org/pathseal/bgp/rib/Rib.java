package org.pathseal.bgp.rib;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Draft;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Nlri;

/**
 * Every path of one family, rejected ones too (RFC 9324). A path is a row of ints, chained to the others of its prefix
 * and of its source. The table remembers how each changed prefix looked at the last {@link #drainChanges}, which is all
 * that export needs to know what its sessions hold.
 */
public final class Rib {
    public static final int NONE = IntRows.NONE;
    private static final Route[] NO_ROUTES = {};

    private static final int PREFIX = 0;
    private static final int NEXT = 1;
    private static final int SENDER = 2;
    private static final int NEXT_OF_SOURCE = 3;
    private static final int PREVIOUS_OF_SOURCE = 4;
    private static final int PATH_ID = 5;
    private static final int RECEIVED = 6;
    /** The attributes as import policy left them. */
    private static final int IMPORTED = 7;
    /** None for an accepted path. */
    private static final int REASON = 8;

    private static final int VERDICTS = 9;
    private static final int VERDICTS_AFTER_POLICY = 10;
    private static final int GENERATION = 11;
    private static final int SINCE = 12;

    /** A path's row, with about what a prefix of its own takes in the index. */
    private static final int OCTETS_FOR_A_PATH = 96;
    /** The objects around a set of attributes, and its place in the interner. */
    private static final int OCTETS_FOR_ATTRIBUTES = 80;

    /** Told how a prefix's accepted routes changed. */
    public interface Changes {
        void changed(int prefixId, Route[] before, Route[] after);
    }

    private final Family family;
    private final PrefixIndex prefixes;
    private final IntRows paths = new IntRows(13);
    private final Interner<Attributes> attributes = new Interner<>(set -> OCTETS_FOR_ATTRIBUTES + set.wire().length);
    private final Interner<Sender> senders = new Interner<>();
    private final Interner<Reason> reasons = new Interner<>();
    private final BitSet isChanged = new BitSet();
    private final IntArrayList changedIds = new IntArrayList();
    private final List<Route[]> changedFrom = new ArrayList<>();
    private final IntLinkedOpenHashSet unverified = new IntLinkedOpenHashSet();
    private final BitSet longLived = new BitSet();
    private PathWatcher watcher = PathWatcher.NOBODY;
    private int prefixesWithPaths;

    public Rib(Family family) {
        this.family = family;
        this.prefixes = new PrefixIndex(family);
    }

    public Family family() {
        return family;
    }

    public void setWatcher(PathWatcher newWatcher) {
        watcher = newWatcher;
    }

    /** Adds a path or replaces the one with the same source and path identifier, and returns it. */
    public int put(Sender sender, Nlri nlri, Attributes received, int verdicts, Draft outcome, int epochSecond) {
        int prefixId = prefixes.findOrAdd(nlri.prefix());
        Source source = sender.source();
        touch(prefixId);
        int path = find(prefixId, source, nlri.pathId());
        boolean fresh = path == NONE || isStale(path);
        if (path == NONE) {
            path = link(prefixId, source);
            paths.set(path, PATH_ID, nlri.pathId());
        }
        source.fresh += fresh ? 1 : 0;
        int before = paths.get(path, RECEIVED);
        attributes.store(paths, path, RECEIVED, received);
        if (paths.get(path, RECEIVED) != before) {
            paths.set(path, SINCE, epochSecond);
        }
        paths.set(path, GENERATION, source.generation);
        longLived.clear(path);
        unverified.remove(path);
        update(path, sender, verdicts, outcome);
        if (fresh || paths.get(path, RECEIVED) != before) {
            watcher.announced(this, path);
        }
        return path;
    }

    /** Stores a new judgement of a path. */
    public void update(int path, Sender sender, int verdicts, Draft outcome) {
        touch(paths.get(path, PREFIX));
        Reason rejection = outcome.rejection();
        boolean isNew = paths.get(path, SENDER) == NONE;
        Reason rejectionBefore = isNew ? null : rejection(path);
        int verdictsBefore = paths.get(path, VERDICTS);
        int afterPolicyBefore = paths.get(path, VERDICTS_AFTER_POLICY);
        int importedBefore = paths.get(path, IMPORTED);
        int reasonBefore = paths.get(path, REASON);
        sender.source().accepted += (rejection == null ? 1 : 0) - (isAccepted(path) ? 1 : 0);
        sender.source().countRejection(rejectionBefore, -1);
        sender.source().countRejection(rejection, 1);
        senders.store(paths, path, SENDER, sender);
        attributes.store(paths, path, IMPORTED, outcome.attributes());
        reasons.store(paths, path, REASON, rejection);
        paths.set(path, VERDICTS, verdicts);
        paths.set(path, VERDICTS_AFTER_POLICY, outcome.verdicts());
        if (verdicts != verdictsBefore
                || outcome.verdicts() != afterPolicyBefore
                || (rejection == null && paths.get(path, IMPORTED) != importedBefore)
                || paths.get(path, REASON) != reasonBefore) {
            watcher.judged(this, path, isNew ? null : new PathWatcher.Judgement(afterPolicyBefore, rejectionBefore));
        }
    }

    /** How many paths a source has for a prefix, beside the one with this identifier. */
    public int otherPaths(Source source, Nlri nlri) {
        int prefixId = prefixes.find(nlri.prefix());
        int count = 0;
        for (int path = prefixId == NONE ? NONE : firstPath(prefixId); path != NONE; path = nextPath(path)) {
            count += isFrom(path, source) && pathId(path) != nlri.pathId() ? 1 : 0;
        }
        return count;
    }

    /** How long the attributes of those other paths are together. */
    public long otherOctets(Source source, Nlri nlri) {
        int prefixId = prefixes.find(nlri.prefix());
        long octets = 0;
        for (int path = prefixId == NONE ? NONE : firstPath(prefixId); path != NONE; path = nextPath(path)) {
            octets += isFrom(path, source) && pathId(path) != nlri.pathId()
                    ? received(path).wire().length
                    : 0;
        }
        return octets;
    }

    /** The path, or {@link #NONE}. */
    public int find(Source source, Nlri nlri) {
        int prefixId = prefixes.find(nlri.prefix());
        return prefixId == NONE ? NONE : find(prefixId, source, nlri.pathId());
    }

    public void withdraw(Source source, Nlri nlri) {
        int path = find(source, nlri);
        if (path != NONE) {
            remove(path);
        }
    }

    public void remove(int path) {
        int prefixId = paths.get(path, PREFIX);
        Source source = sender(path).source();
        watcher.removing(this, path);
        touch(prefixId);
        source.received--;
        source.countRejection(rejection(path), -1);
        longLived.clear(path);
        source.accepted -= isAccepted(path) ? 1 : 0;
        source.fresh -= isStale(path) ? 0 : 1;
        unlink(path, prefixId, source);
        attributes.store(paths, path, RECEIVED, null);
        attributes.store(paths, path, IMPORTED, null);
        senders.store(paths, path, SENDER, null);
        reasons.store(paths, path, REASON, null);
        unverified.remove(path);
        paths.release(path);
    }

    private int link(int prefixId, Source source) {
        int path = paths.allocate();
        paths.set(path, PREFIX, prefixId);
        paths.set(path, NEXT, firstPath(prefixId));
        prefixesWithPaths += firstPath(prefixId) == NONE ? 1 : 0;
        prefixes.rows().set(prefixId, PrefixIndex.HEAD, path);
        paths.set(path, NEXT_OF_SOURCE, source.head);
        if (source.head != NONE) {
            paths.set(source.head, PREVIOUS_OF_SOURCE, path);
        }
        source.head = path;
        source.received++;
        return path;
    }

    private void unlink(int path, int prefixId, Source source) {
        if (firstPath(prefixId) == path) {
            prefixes.rows().set(prefixId, PrefixIndex.HEAD, nextPath(path));
            prefixesWithPaths -= nextPath(path) == NONE ? 1 : 0;
        } else {
            int before = firstPath(prefixId);
            while (nextPath(before) != path) {
                before = nextPath(before);
            }
            paths.set(before, NEXT, nextPath(path));
        }
        int previous = paths.get(path, PREVIOUS_OF_SOURCE);
        int next = paths.get(path, NEXT_OF_SOURCE);
        if (previous == NONE) {
            source.head = next;
        } else {
            paths.set(previous, NEXT_OF_SOURCE, next);
        }
        if (next != NONE) {
            paths.set(next, PREVIOUS_OF_SOURCE, previous);
        }
    }

    private int find(int prefixId, Source source, int pathId) {
        int path = firstPath(prefixId);
        while (path != NONE && (pathId(path) != pathId || !isFrom(path, source))) {
            path = nextPath(path);
        }
        return path;
    }

    private void touch(int prefixId) {
        if (!isChanged.get(prefixId)) {
            isChanged.set(prefixId);
            changedIds.add(prefixId);
            changedFrom.add(routes(prefixId));
        }
    }

    public int pendingChanges() {
        return changedIds.size();
    }

    /** Reports each prefix that was written to since the last call, and forgets those that are left without paths. */
    public void drainChanges(Changes listener) {
        for (int i = 0; i < changedIds.size(); i++) {
            int prefixId = changedIds.getInt(i);
            listener.changed(prefixId, changedFrom.get(i), routes(prefixId));
            forgetIfUnused(prefixId);
        }
        isChanged.clear();
        changedIds.clear();
        changedFrom.clear();
    }

    /** Keeps a prefix's id valid although it may lose all its paths, so that its withdrawal can be sent later. */
    public void pin(int prefixId) {
        prefixes.rows().add(prefixId, PrefixIndex.PINS, 1);
    }

    public void unpin(int prefixId) {
        prefixes.rows().add(prefixId, PrefixIndex.PINS, -1);
        if (!isChanged.get(prefixId)) {
            forgetIfUnused(prefixId);
        }
    }

    private void forgetIfUnused(int prefixId) {
        if (firstPath(prefixId) == NONE && prefixes.rows().get(prefixId, PrefixIndex.PINS) == 0) {
            prefixes.remove(prefixId);
        }
    }

    /** The accepted routes of a prefix, in no particular order. */
    public Route[] routes(int prefixId) {
        int count = 0;
        for (int path = firstPath(prefixId); path != NONE; path = nextPath(path)) {
            count += isAccepted(path) ? 1 : 0;
        }
        if (count == 0) {
            return NO_ROUTES;
        }
        Prefix prefix = prefix(prefixId);
        Route[] routes = new Route[count];
        for (int path = firstPath(prefixId); path != NONE; path = nextPath(path)) {
            if (isAccepted(path)) {
                Attributes accepted = attributes(path);
                routes[--count] =
                        new Route(prefix, sender(path).peer(), pathId(path), path, accepted, policyVerdicts(path));
            }
        }
        return routes;
    }

    /** The paths of a source, oldest first. */
    public int[] pathsOf(Source source) {
        int[] all = new int[source.received];
        int at = all.length;
        for (int path = source.head; path != NONE; path = paths.get(path, NEXT_OF_SOURCE)) {
            all[--at] = path;
        }
        return all;
    }

    /** Returns {@link #NONE} if the table does not know the prefix. */
    public int idOf(Prefix prefix) {
        return prefixes.find(prefix);
    }

    public Prefix prefix(int prefixId) {
        return prefixes.prefix(prefixId);
    }

    /** Prefix ids run from 1 up to this, with gaps that have no paths. */
    public int prefixIdLimit() {
        return prefixes.rows().limit();
    }

    /** Path ids run from 1 up to this, with gaps. */
    public int pathIdLimit() {
        return paths.limit();
    }

    public boolean exists(int path) {
        return paths.get(path, SENDER) != NONE;
    }

    public int firstPath(int prefixId) {
        return prefixes.rows().get(prefixId, PrefixIndex.HEAD);
    }

    public int nextPath(int path) {
        return paths.get(path, NEXT);
    }

    /** False also if the path is gone, which a walk in slices must expect. */
    public boolean isFrom(int path, Source source) {
        return exists(path) && sender(path).source().equals(source);
    }

    public Sender sender(int path) {
        return senders.get(paths.get(path, SENDER));
    }

    public int prefixIdOf(int path) {
        return paths.get(path, PREFIX);
    }

    public int pathId(int path) {
        return paths.get(path, PATH_ID);
    }

    public Attributes received(int path) {
        return attributes.get(paths.get(path, RECEIVED));
    }

    public Announcement announcement(int path) {
        return new Announcement(
                prefix(prefixIdOf(path)), received(path), sender(path).peer());
    }

    public boolean isAccepted(int path) {
        return paths.get(path, IMPORTED) != NONE && paths.get(path, REASON) == NONE;
    }

    /** The attributes after import policy. A rejected path has those that it came with, less the communities that only we set. */
    public Attributes attributes(int path) {
        return attributes.get(paths.get(path, IMPORTED));
    }

    public @Nullable Reason rejection(int path) {
        return isAccepted(path) ? null : reasons.get(paths.get(path, REASON));
    }

    /** What the validators said. */
    public int verdicts(int path) {
        return paths.get(path, VERDICTS);
    }

    /** What import policy made of that. */
    public int policyVerdicts(int path) {
        return paths.get(path, VERDICTS_AFTER_POLICY);
    }

    public int generation(int path) {
        return paths.get(path, GENERATION);
    }

    public boolean isStale(int path) {
        return generation(path) != sender(path).source().generation;
    }

    public boolean isLongLived(int path) {
        return longLived.get(path);
    }

    public void markLongLived(int path) {
        longLived.set(path);
    }

    /** When the path's attributes last changed, in seconds since 1970. */
    public long since(int path) {
        return Integer.toUnsignedLong(paths.get(path, SINCE));
    }

    /** The paths whose signatures are still to be verified, oldest first. One that is replaced or removed leaves it. */
    public IntSet unverified() {
        return unverified;
    }

    public int prefixCount() {
        return prefixesWithPaths;
    }

    public int pathCount() {
        return paths.size();
    }

    /** An estimate of the memory that all paths take, with the gaps that withdrawn ones have left between them. */
    public long octets() {
        return (long) OCTETS_FOR_A_PATH * paths.capacity() + attributes.weight();
    }

    /** One source's part of that. This looks at each of its paths. */
    public long octetsOf(Source source) {
        double octets = 0;
        for (int path = source.head; path != NONE; path = paths.get(path, NEXT_OF_SOURCE)) {
            octets += OCTETS_FOR_A_PATH
                    + attributes.shareOfWeight(paths.get(path, RECEIVED))
                    + attributes.shareOfWeight(paths.get(path, IMPORTED));
        }
        return (long) octets;
    }

    public int attributeSetCount() {
        return attributes.size();
    }

    /** How many prefix ids are taken, pinned ones included. */
    int prefixIdsInUse() {
        return prefixes.rows().size();
    }
}
