package org.pathseal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HeapKeeperTest {
    private static final long MIB = 1 << 20;
    private static final long MILLISECOND = 1_000_000;

    private long nanos;
    private long live = 40 * MIB;
    private long garbage;
    private long youngCollections;
    private long pauseMillis = 40;
    private int collections;
    private long mostGarbage;
    private long allCollections;
    private long collectingNanos;

    private final HeapKeeper keeper = new HeapKeeper(
            new HeapKeeper.Heap() {
                @Override
                public long oldOctets() {
                    return live + garbage;
                }

                @Override
                public long youngCollections() {
                    return youngCollections;
                }

                @Override
                public long fullCollections() {
                    return allCollections;
                }

                @Override
                public long fullCollectionNanos() {
                    return collectingNanos;
                }

                @Override
                public void collect() {
                    garbage = 0;
                    collectFor(pauseMillis);
                    collections++;
                }
            },
            () -> nanos);

    private void collectFor(long millis) {
        nanos += millis * MILLISECOND;
        collectingNanos += millis * MILLISECOND;
        allCollections++;
    }

    @ParameterizedTest
    @CsvSource({"300, 5, true", "300, 100, false", "60000, 5, false"})
    void aHeapThatIsOnlyEverCollectedCountsAsFull(int pause, int millisBetween, boolean full) {
        run(100, 0, 1);
        boolean found = false;
        for (long end = nanos + 60_000 * MILLISECOND; nanos < end; nanos += millisBetween * MILLISECOND) {
            found |= keeper.isThrashing();
            collectFor(pause);
        }
        assertThat(found || keeper.isThrashing()).isEqualTo(full);
    }

    /** The rates are in MiB a second. */
    private void run(int seconds, int liveRate, int garbageRate) {
        collections = 0;
        mostGarbage = 0;
        for (int look = 0; look < 4 * seconds; look++) {
            nanos += 250 * MILLISECOND;
            live += liveRate * MIB / 4;
            garbage += garbageRate * MIB / 4;
            youngCollections += liveRate != 0 || garbageRate != 0 ? 1 : 0;
            mostGarbage = Math.max(mostGarbage, garbage);
            keeper.look();
        }
    }

    @Test
    void anIdleDaemonIsLeftAlone() {
        run(10, 0, 0);
        run(86_400, 0, 0);
        assertThat(collections).isZero();
    }

    @Test
    void garbageFromChurnNeverPilesUp() {
        run(20, 0, 4);
        run(600, 0, 4);
        assertThat(mostGarbage).isLessThan(8 * MIB);
    }

    @Test
    void aTableThatFillsIsNotStoppedUntilAfterwards() {
        run(10, 0, 0);
        run(2, 100, 10);
        assertThat(collections).isZero();
        run(2, 0, 0);
        assertThat(garbage).isZero();
    }

    @Test
    void collectionsTakeAtMostATwentiethOfTheTime() {
        pauseMillis = 1000;
        run(600, 0, 200);
        assertThat(collections).isBetween(25, 31);
    }

    @Test
    void routesThatWentAreFoundWithoutAnyGrowth() {
        run(10, 0, 0);
        run(1, -20, 20);
        run(60, 0, 0);
        assertThat(garbage).isZero();
    }
}
