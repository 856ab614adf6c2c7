package org.pathseal.benchmarks.exchange;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** What every member announces, what the RPKI holds, and from those what every member must end up with. */
final class Scenario {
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

    final Workload workload;
    final List<Block> blocks = new ArrayList<>();
    final List<Roa> roas = new ArrayList<>();
    final List<Roa> laterRoas = new ArrayList<>();
    private final BitSet invalid = new BitSet();
    private final BitSet laterInvalid = new BitSet();
    private final SplittableRandom random;
    private int lostMember = NOBODY;

    Scenario(Workload workload, long seed) {
        this.workload = workload;
        this.random = new SplittableRandom(seed);
        int blockSize = workload.realistic ? 4 : workload.prefixes / workload.members;
        double[] shares = IntStream.range(0, workload.members)
                .mapToDouble(rank -> workload.realistic ? 1.0 / (rank + 1) : 1)
                .toArray();
        Arrays.parallelPrefix(shares, Double::sum);
        int blockCount = workload.prefixes / blockSize;
        for (int block = 0, owner = 0; block < blockCount; block++) {
            while ((block + 0.5) / blockCount > shares[owner] / shares[shares.length - 1]) {
                owner++;
            }
            blocks.add(block(block * blockSize, blockSize, owner));
        }
        if (workload.realistic) {
            blocks.forEach(this::addRoas);
            for (int filler = workload.prefixes; roas.size() < VRPS; filler++) {
                roas.add(new Roa(filler % 4 == 0, network(filler), 1 + random.nextInt(60_000)));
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
    private Block block(int start, int count, int owner) {
        int[] path = path(owner, 2 + random.nextInt(3), 300_000 + start / count);
        if (!workload.realistic || random.nextInt(4) != 0) {
            return new Block(start, count, owner, path, NOBODY, new int[0], NOBODY);
        }
        int second = otherThan(owner);
        int barred = random.nextInt(5) == 0 ? otherThan(owner) : NOBODY;
        return new Block(
                start, count, owner, path, second, path(second, path.length + 1, path[path.length - 1]), barred);
    }

    private int[] path(int member, int length, int origin) {
        int[] path = random.ints(length, 1, 23_000).toArray();
        path[0] = Lan.memberAsn(member);
        path[length - 1] = origin;
        return path;
    }

    private int otherThan(int member) {
        return (member + 1 + random.nextInt(workload.members - 1)) % workload.members;
    }

    private void addRoas(Block block) {
        int origin = block.path()[block.path().length - 1];
        for (int prefix = block.start(); prefix < block.start() + block.count(); prefix++) {
            int percentile = random.nextInt(100);
            if (percentile < 57) {
                (percentile == 56 ? laterRoas : roas)
                        .add(new Roa(false, network(prefix), percentile < 55 ? origin : 64_000));
                invalid.set(prefix, percentile == 55);
                laterInvalid.set(prefix, percentile == 56);
            }
        }
    }

    void applyLaterRoas() {
        invalid.or(laterInvalid);
    }

    void lose(int member) {
        lostMember = member;
    }

    boolean isPresent(int member) {
        return member != lostMember;
    }

    /** Which path the member must hold for a prefix of the block. */
    int expected(int member, Block block, int prefix) {
        if (invalid.get(prefix)) {
            return NOTHING;
        }
        if (block.owner() != member && block.owner() != lostMember && block.barred() != member) {
            return FIRST;
        }
        return block.secondOwner() != NOBODY && block.secondOwner() != member && block.secondOwner() != lostMember
                ? SECOND
                : NOTHING;
    }
}
