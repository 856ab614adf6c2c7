package org.pathseal.benchmarks.exchange;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;

/**
 * A steady stream of UPDATEs, each a new path for one prefix of a pool, from the members in turn. An UPDATE's delay ends
 * when the last member has it, or a later one for its prefix. Its origin AS is its number.
 */
final class Churn implements Receiver {
    static final int PREFIXES = 2000;

    private static final int UPDATES = 20_000;
    private static final long INTERVAL_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long PATIENCE_NANOS = TimeUnit.MINUTES.toNanos(5);
    private static final int FIRST_ORIGIN = 1_000_000;

    private final Scenario scenario;
    private final int[] senders;
    private final long[] sentNanos = new long[UPDATES];
    private final int[] awaited = new int[UPDATES];
    private final double[] delayMillis = new double[UPDATES];

    /** For each member and prefix, how many of its UPDATEs the member has had. */
    private final int[][] had;

    private int complete;

    Churn(Scenario scenario) {
        this.scenario = scenario;
        this.senders =
                IntStream.range(0, scenario.members).filter(scenario::isPresent).toArray();
        this.had = new int[scenario.members][PREFIXES];
        Arrays.fill(awaited, senders.length - 1);
    }

    /** The delay of each UPDATE. */
    double[] run(Members members) throws IOException {
        members.setReceiver(this);
        long start = System.nanoTime();
        for (int next = 0; complete < UPDATES; members.serve(1)) {
            for (; next < UPDATES && System.nanoTime() - start >= next * INTERVAL_NANOS; next++) {
                int sender = senders[next % PREFIXES % senders.length];
                int[] path = {Lan.memberAsn(sender), FIRST_ORIGIN + next};
                byte[] update = Bgp.update(
                        new Scenario.Block(
                                scenario.prefixes + next % PREFIXES,
                                1,
                                sender,
                                path,
                                Scenario.NOBODY,
                                path,
                                Scenario.NOBODY),
                        false,
                        false);
                sentNanos[next] = System.nanoTime();
                members.send(sender, update);
            }
            if (System.nanoTime() - start > PATIENCE_NANOS) {
                throw new IllegalStateException((UPDATES - complete) + " changes never reached every member");
            }
        }
        return delayMillis;
    }

    @Override
    public int take(int member, ByteBuffer bytes, int start) {
        int end = start + Bgp.length(bytes, start);
        int prefix = Scenario.prefixOf(bytes.getInt(end - 4) & 0xffffff) - scenario.prefixes;
        int attribute = start + Bgp.HEADER + 4;
        while (attribute < end - 4 && bytes.get(attribute + 1) != 2) {
            attribute = Tables.end(bytes, attribute);
        }
        int number = bytes.getChar(start + Bgp.HEADER) != 0 || attribute >= end - 4
                ? -1
                : bytes.getInt(Tables.end(bytes, attribute) - 4) - FIRST_ORIGIN;
        if (number < 0 || number % PREFIXES != prefix || member == senders[prefix % senders.length]) {
            throw new IllegalStateException("member " + member + " was sent a change that is not for it");
        }
        for (; had[member][prefix] <= number / PREFIXES; had[member][prefix]++) {
            int update = had[member][prefix] * PREFIXES + prefix;
            if (--awaited[update] == 0) {
                delayMillis[update] = (double) (System.nanoTime() - sentNanos[update]) / 1e6;
                complete++;
            }
        }
        return end;
    }
}
