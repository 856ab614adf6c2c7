package org.pathseal.bgp.rib;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class IntRowsTest {
    @Test
    void emptyPagesAreGivenUpAndComeBackClean() {
        Random random = new Random(4096);
        IntRows rows = new IntRows(2);
        List<Integer> used = new ArrayList<>();
        for (int round = 0; round < 20; round++) {
            for (int count = random.nextInt(30_000); count > 0; count--) {
                int row = rows.allocate();
                assertThat(rows.get(row, 1)).isZero();
                rows.set(row, 1, row);
                used.add(row);
            }
            List<Integer> leaving = used.subList(random.nextInt(used.size() / 2), used.size());
            leaving.forEach(rows::release);
            leaving.clear();
            assertThat(IntStream.range(1, rows.limit())
                            .map(row -> rows.get(row, 1))
                            .filter(value -> value != 0)
                            .boxed()
                            .toList())
                    .isEqualTo(used.stream().sorted().toList());
            long pagesInUse = used.stream().map(row -> row / 4096).distinct().count();
            assertThat(rows.capacity() / 4096L).isBetween(pagesInUse, pagesInUse + 1);
        }
    }
}
