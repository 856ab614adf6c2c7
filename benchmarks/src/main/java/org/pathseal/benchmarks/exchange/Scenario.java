package org.pathseal.benchmarks.exchange;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/** What every member announces, what the RPKI holds, and from those what every member must end up with. */
final class Scenario {
    // What a member holds for a prefix: a bit for each path.
    static final int NOTHING = 0;
    static final int FIRST = 1;
    static final int SECOND = 2;
    static final int NOBODY = -1;

    private static final int VRPS = 800_000;
    /** Prefixes are /24s scattered over 11.0.0.0 to 74.255.255.0 by a multiplication that can be undone. */
    private static final int SPACE_MASK = (1 << 22) - 1;

    private static final int SPACE_START = 11 << 16;
    private static final int SCATTER = 0x2f6b75;
    private static final int GATHER = BigInteger.valueOf(SCATTER)
            .modInverse(BigInteger.valueOf(SPACE_MASK + 1))
            .intValue();

    /** Prefixes that share an UPDATE. The second path, if there is one, is longer and has the same origin. */
    record Block(int start, int count, int owner, int[] path, int secondOwner, int[] secondPath, int barred) {}

    /** A ROA for a /24, or for an IPv6 /48 that holds the same bits. */
    record Roa(boolean v6, int network, int asn) {}

    /** What a member is sent of invalid routes. */
    enum Mode {
        TAG,
        DROP,
        PRIORITIZE
    }

    final Workload workload;
    final int announcers;
    final int members;
    final int prefixes;
    final boolean v6;
    final List<Block> blocks = new ArrayList<>();
    final List<Roa> roas = new ArrayList<>();
    final List<Roa> laterRoas = new ArrayList<>();
    private final BitSet invalid = new BitSet();
    private final BitSet laterInvalid = new BitSet();
    private final BitSet absent = new BitSet();
    private final BitSet unlisted = new BitSet();
    private final SplittableRandom random;

    /** A bare scenario has the same first paths, and nothing for a server to decide. */
    Scenario(Workload workload, double scale, long seed, boolean bare) {
        this.workload = workload;
        this.announcers = Math.max(3, (int) (workload.members * scale));
        this.members = workload == Workload.LATE ? 2 * announcers : announcers;
        this.prefixes = announcers * (workload.prefixes / workload.members);
        this.v6 = workload == Workload.IPV6;
        this.random = new SplittableRandom(seed);
        absent.set(announcers, members);
        boolean realistic = workload != Workload.UNIFORM;
        int blockSize = realistic ? 4 : prefixes / announcers;
        double[] shares = IntStream.range(0, announcers)
                .mapToDouble(rank -> realistic ? 1.0 / (rank + 1) : 1)
                .toArray();
        Arrays.parallelPrefix(shares, Double::sum);
        int blockCount = prefixes / blockSize;
        for (int block = 0, owner = 0; block < blockCount; block++) {
            while ((block + 0.5) / blockCount > shares[owner] / shares[shares.length - 1]) {
                owner++;
            }
            blocks.add(block(block * blockSize, blockSize, owner, realistic && !bare));
        }
        if (realistic && !bare) {
            blocks.forEach(this::addRoas);
            for (int filler = prefixes + Churn.PREFIXES; roas.size() < VRPS * workload.dataFactor(); filler++) {
                roas.add(new Roa(
                        filler % 4 == 0,
                        filler <= SPACE_MASK ? network(filler) : SPACE_START + filler,
                        1 + random.nextInt(60_000)));
            }
        }
    }

    static int network(int prefix) {
        return SPACE_START + (prefix * SCATTER & SPACE_MASK);
    }

    static int prefixOf(int network) {
        return (network - SPACE_START) * GATHER & SPACE_MASK;
    }

    /** A quarter have a second path, and a fifth of those bar one member from the first. */
    private Block block(int start, int count, int owner, boolean contested) {
        int[] path = path(owner, 2 + random.nextInt(3), 300_000 + start / count);
        if (!contested || random.nextInt(4) != 0) {
            return new Block(start, count, owner, path, NOBODY, new int[0], NOBODY);
        }
        int second = otherThan(owner);
        int barred = random.nextInt(5) == 0 ? otherThan(owner) : NOBODY;
        return new Block(
                start, count, owner, path, second, path(second, path.length + 1, path[path.length - 1]), barred);
    }

    /** No bogon and no transit-free AS lies in this range. */
    private int[] path(int member, int length, int origin) {
        int[] path = random.ints(length, 13_000, 23_000).toArray();
        path[0] = Lan.memberAsn(member);
        path[length - 1] = origin;
        return path;
    }

    private int otherThan(int member) {
        return (member + 1 + random.nextInt(announcers - 1)) % announcers;
    }

    private void addRoas(Block block) {
        int origin = block.path()[block.path().length - 1];
        for (int prefix = block.start(); prefix < block.start() + block.count(); prefix++) {
            int percentile = random.nextInt(100);
            if (percentile < 57) {
                (percentile == 56 ? laterRoas : roas)
                        .add(new Roa(v6, network(prefix), percentile < 55 ? origin : 64_000));
                invalid.set(prefix, percentile == 55);
                laterInvalid.set(prefix, percentile == 56);
            }
        }
    }

    void applyLaterRoas() {
        invalid.or(laterInvalid);
    }

    static Prefix prefix(int number, boolean v6) {
        return v6
                ? new Prefix(Family.IPV6, 0x2aL << 56 | (long) network(number) << 16, 0, 48)
                : Prefix.of(IpAddress.v4(network(number) << 8), 24);
    }

    boolean hasRpki() {
        return !roas.isEmpty();
    }

    void setPresent(int member, boolean present) {
        absent.set(member, !present);
    }

    boolean isPresent(int member) {
        return !absent.get(member);
    }

    Mode mode(int member) {
        return workload == Workload.MIXED ? Mode.values()[member % 3] : Mode.TAG;
    }

    boolean hasAddPath(int member) {
        return workload == Workload.MIXED && member % 5 == 4;
    }

    boolean isSlow(int member) {
        return workload == Workload.SLOW && member % 10 == 9;
    }

    /** Takes every other one of a member's blocks out of its IRR list. */
    void halveList(int member) {
        unlisted.set(member);
    }

    boolean isListed(int member, Block block) {
        return (block.owner() == member || block.secondOwner() == member)
                && !(unlisted.get(member) && block.start() / block.count() % 2 == 0);
    }

    /** Which paths the member must hold for a prefix of the block. Both have one origin, and so one verdict. */
    int expected(int member, Block block, int prefix) {
        if (invalid.get(prefix) && (workload != Workload.MIXED || mode(member) == Mode.DROP)) {
            return NOTHING;
        }
        int first = offers(block.owner(), member, block) && block.barred() != member ? FIRST : NOTHING;
        int second = block.secondOwner() != NOBODY && offers(block.secondOwner(), member, block) ? SECOND : NOTHING;
        return hasAddPath(member) || first == NOTHING ? first | second : first;
    }

    private boolean offers(int owner, int receiver, Block block) {
        return owner != receiver && isPresent(owner) && isListed(owner, block);
    }
}
