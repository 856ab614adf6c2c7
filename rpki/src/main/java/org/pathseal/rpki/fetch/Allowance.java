package org.pathseal.rpki.fetch;

import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;
import org.pathseal.input.Text;
import org.pathseal.rtr.data.RpkiData;

/**
 * What a CA and all below it may cost in a run. Each CA gets a part of its issuer's, smaller the more siblings it has, and
 * what it spends counts against both. So no one CA can use up what its siblings need.
 */
public final class Allowance {
    /** What is counted, with a trust anchor's limit and the least that any CA gets. */
    public enum Cost {
        /** Objects, the records in them, and the ranges that CAs hold. */
        ITEMS(RpkiData.MAX_RECORDS, 100_000),
        /** Fetched, and read. */
        OCTETS(64L << 30, 1L << 30),
        REPOSITORIES(4000, 16),
        /** In thousandths of the timeout for one fetch. */
        TIME(256_000, 2_000),
        /** An estimate, in octets, of the records and CAs that are kept. */
        MEMORY(HeapShare.part(2), HeapShare.part(128));

        private final long most;
        private final long least;

        Cost(long most, long least) {
            this.most = most;
            this.least = least;
        }
    }

    private static final int FEW_SIBLINGS = 16;
    private static final int FETCHES_AT_ONCE = 16;

    private final @Nullable Allowance parent;
    private final Allowance root;
    private final long divisor;
    private final long[] spent = new long[Cost.values().length];
    private boolean exceeded;
    private @Nullable Executor lane;

    private Allowance(@Nullable Allowance parent, long divisor) {
        this.parent = parent;
        this.root = parent == null ? this : parent.root;
        this.divisor = divisor;
    }

    public static Allowance ofAnchor() {
        return new Allowance(null, 1);
    }

    /** For one of this many subordinate CAs. */
    public Allowance share(int children) {
        return children == 1 ? this : new Allowance(this, divisor * (children <= FEW_SIBLINGS ? 2 : 8));
    }

    private long limit(Cost cost) {
        return Math.max(cost.least, cost.most / divisor);
    }

    /**
     * Counts a cost, unless that would be too much.
     *
     * @throws BadInputException if it would
     */
    public void charge(Cost cost, long amount) {
        synchronized (root) {
            for (Allowance level = this; level != null; level = level.parent) {
                if (level.spent[cost.ordinal()] + amount > level.limit(cost)) {
                    level.exceeded |= cost == Cost.ITEMS || amount > 0;
                    throw new BadInputException(
                            "this part of the tree has used up its allowance of " + Text.label(cost));
                }
            }
            record(cost, amount);
        }
    }

    /** Counts what has been spent already. */
    void record(Cost cost, long amount) {
        synchronized (root) {
            for (Allowance level = this; level != null; level = level.parent) {
                level.spent[cost.ordinal()] += amount;
            }
        }
    }

    /** True if something was refused by this very limit, and not by one below it. */
    public boolean isExceeded() {
        synchronized (root) {
            return exceeded;
        }
    }

    void chargeFetch() {
        charge(Cost.TIME, 0);
        charge(Cost.OCTETS, 0);
        charge(Cost.REPOSITORIES, 1);
    }

    /** Where its fetches run. A small part of the tree gets few threads at once, so that stalling servers cannot hold them all. */
    Executor lane(Executor threads) {
        synchronized (root) {
            if (lane == null) {
                lane = parent == null
                        ? threads
                        : new Lane(parent.lane(threads), (int) Math.max(1, FETCHES_AT_ONCE / Math.sqrt(2.0 * divisor)));
            }
            return lane;
        }
    }
}
