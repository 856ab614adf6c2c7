package org.pathseal.rtr;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Slurm;

class MergerTest {
    private static final String EXCEPTIONS = """
            { "slurmVersion": 2,
              "validationOutputFilters": { "prefixFilters": [{ "prefix": "10.0.0.0/22" }, { "asn": 2 }], "aspaFilters": [{ "customerAsn": 1 }] },
              "locallyAddedAssertions": { "prefixAssertions": [{ "prefix": "10.0.1.0/24", "asn": 1 }, { "prefix": "10.0.9.0/24", "asn": 3 }] } }
            """;

    @TempDir
    Path directory;

    private static Vrp vrp(int number, int asn) {
        Prefix prefix = number % 4 == 3
                ? new Prefix(Family.IPV6, 0x20010db8L << 32 | (long) number << 8, 0, 56)
                : Prefix.of(IpAddress.v4((10 << 24) + (number << 8)), 24);
        return new Vrp(prefix, prefix.length(), asn);
    }

    private static RpkiData changed(RpkiData data, Vrp vrp) {
        VrpTable one = VrpTable.of(List.of(vrp));
        return new RpkiData(
                data.vrps().contains(vrp) ? data.vrps().minus(one) : data.vrps().union(one), data.aspas(), data.keys());
    }

    private List<Slurm> exceptions() throws IOException {
        return List.of(Slurm.read(Files.writeString(directory.resolve("slurm.json"), EXCEPTIONS)));
    }

    @Test
    void amendingGivesWhatMergingFromNothingGives() throws IOException {
        Random random = new Random(8416);
        List<Slurm> exceptions = exceptions();
        Merger merger = new Merger();
        RpkiData[] parts = {RpkiData.EMPTY, RpkiData.EMPTY, RpkiData.EMPTY};
        for (int step = 0; step < 2000; step++) {
            for (int changes = random.nextInt(4); changes > 0; changes--) {
                int part = random.nextInt(parts.length);
                parts[part] = random.nextInt(10) > 0
                        ? changed(parts[part], vrp(random.nextInt(12), 1 + random.nextInt(3)))
                        : new RpkiData(
                                parts[part].vrps(),
                                AspaTable.of(List.of(new Aspa(1 + random.nextInt(3), List.of(step + 9)))),
                                KeyTable.EMPTY);
            }
            List<RpkiData> used = List.of(parts).subList(0, 1 + step / 100 % 3);
            List<Slurm> applied = step / 300 % 2 == 0 ? exceptions : List.of();
            RpkiData amended = merger.merge(used, applied, false);
            RpkiData whole = Merger.mergeAll(used, applied, false);
            assertThat(amended.vrps().stream().toList())
                    .isEqualTo(whole.vrps().stream().toList());
            assertThat(amended.aspas().list()).isEqualTo(whole.aspas().list());
        }
    }

    @Test
    void aSmallChangeAllocatesLittleHoweverLargeTheData() throws IOException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        Supplier<RpkiData> large = () -> new RpkiData(
                VrpTable.of(IntStream.range(0, 200_000)
                        .mapToObj(number -> vrp(number, 1))
                        .toList()),
                AspaTable.of(IntStream.range(1, 5000)
                        .mapToObj(asn -> new Aspa(asn, List.of(7)))
                        .toList()),
                KeyTable.EMPTY);
        RpkiData first = large.get();
        RpkiData second = large.get();
        List<Slurm> exceptions = exceptions();
        Merger merger = new Merger();
        RpkiData merged = merger.merge(List.of(first, second), exceptions, false);
        long start = 0;
        for (int change = -10; change < 100; change++) { // the first ten load classes
            start = change == 0 ? threads.getCurrentThreadAllocatedBytes() : start;
            first = changed(first, vrp(20_000 + 1001 * change, 5));
            RpkiData next = merger.merge(List.of(first, second), exceptions, false);
            assertThat(next.changesSince(merged, new LibraryVerifier())).isNotEmpty();
            merged = next;
        }
        assertThat(merged.vrps().size()).isGreaterThan(200_100);
        assertThat((threads.getCurrentThreadAllocatedBytes() - start) / 100)
                .as("octets for each change")
                .isLessThan(100_000);
    }
}
