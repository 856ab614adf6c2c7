package org.pathseal.rov;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.testing.Routes;

class VrpTableTest {
    private static Vrp vrp(String prefix, int maxLength, int asn) {
        return new Vrp(Prefix.parse(prefix), maxLength, asn);
    }

    /** Few bits are random, at both ends of the address, so that prefixes often nest. */
    private static Prefix anyPrefix(Random random) {
        Family family = Family.values()[random.nextInt(2)];
        int length = random.nextBoolean() ? 2 + random.nextInt(22) : family.bits() - random.nextInt(6);
        return new Prefix(
                family, random.nextLong() & 0xe607040700000001L, random.nextLong() & 0x8000000000000007L, length);
    }

    private static Set<Vrp> anyVrps(Random random) {
        return Stream.generate(() -> anyPrefix(random))
                .limit(random.nextBoolean() ? random.nextInt(40) : 3000)
                .map(prefix -> new Vrp(
                        prefix,
                        Math.min(prefix.family().bits(), prefix.length() + random.nextInt(4)),
                        random.nextInt(4) - 1))
                .collect(Collectors.toSet());
    }

    @Property(seed = "6811", tries = 40)
    void theTableAgreesWithTheRfcReadLiterally(@ForAll long seed) {
        Random random = new Random(seed);
        Set<Vrp> vrps = anyVrps(random);
        VrpTable table = VrpTable.of(vrps);
        for (int route = 0; route < 300; route++) {
            Prefix prefix = anyPrefix(random);
            int origin = random.nextInt(4) - 1;
            List<Vrp> covering = vrps.stream()
                    .filter(vrp -> vrp.prefix().family() == prefix.family()
                            && vrp.prefix().length() <= prefix.length())
                    .filter(vrp -> prefix.shortenedTo(vrp.prefix().length()).equals(vrp.prefix()))
                    .toList();
            boolean matched = covering.stream()
                    .anyMatch(vrp -> vrp.asn() != 0 && vrp.asn() == origin && prefix.length() <= vrp.maxLength());
            assertThat(table.judge(prefix, origin))
                    .isEqualTo(matched ? Verdict.VALID : covering.isEmpty() ? Verdict.UNKNOWN : Verdict.INVALID);
            assertThat(Set.copyOf(table.covering(prefix))).isEqualTo(Set.copyOf(covering));
        }
    }

    @Property(seed = "6811", tries = 40)
    void setOperationsAgreeWithHashSets(@ForAll long seed) {
        Random random = new Random(seed);
        Set<Vrp> a = anyVrps(random);
        Set<Vrp> b = anyVrps(random);
        List<Vrp> both = Stream.concat(a.stream(), b.stream()).toList();
        BiConsumer<VrpTable, Predicate<Vrp>> check = (table, wanted) -> {
            assertThat(table.stream().collect(Collectors.toSet()))
                    .hasSize(table.size())
                    .isEqualTo(both.stream().filter(wanted).collect(Collectors.toSet()));
            assertThat(both).allMatch(vrp -> table.contains(vrp) == wanted.test(vrp));
        };
        check.accept(VrpTable.of(both), vrp -> true);
        check.accept(VrpTable.of(a).union(VrpTable.of(b)), vrp -> true);
        check.accept(VrpTable.of(a).minus(VrpTable.of(b)), vrp -> !b.contains(vrp));
        check.accept(VrpTable.of(a).difference(VrpTable.of(b)), vrp -> a.contains(vrp) != b.contains(vrp));
    }

    @Test
    void aChangeTouchesOnlyWhatAChangedVrpCovers() {
        VrpTable before = VrpTable.of(List.of(vrp("10.0.0.0/8", 8, 1), vrp("10.1.0.0/16", 16, 1)));
        VrpTable after = VrpTable.of(List.of(vrp("10.0.0.0/8", 8, 1), vrp("10.2.0.0/16", 16, 1)));
        Validator.Scope scope =
                OriginValidator.change(before, after).orElseThrow().scope();
        assertThat(Stream.of("10.0.0.0/8", "10.1.2.0/24", "10.2.0.0/16", "10.3.0.0/16")
                        .filter(prefix -> scope.touches(Prefix.parse(prefix))))
                .containsExactly("10.1.2.0/24", "10.2.0.0/16");
        assertThat(OriginValidator.change(before, before.union(before))).isEmpty();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "10.0.0.0/16; 7 1; VALID; matches",
                "10.0.0.0/17; 7 1; INVALID; too long (the route is a /17)",
                "10.0.0.0/16; 7 2; INVALID; wrong origin (the route's is AS2)",
                "10.0.0.0/16; 7 {1}; INVALID; AS_SET",
                "10.0.0.0/16; 7 {2} 1; VALID; matches",
                "10.0.0.0/16; ''; INVALID; the route's is AS7",
                "11.0.0.0/16; 7 {1}; UNKNOWN; no ROA covers it"
            })
    void theExplanationNamesTheFault(String prefix, String path, Verdict verdict, String note) {
        OriginValidator validator = new OriginValidator(VrpTable.of(List.of(vrp("10.0.0.0/8", 16, 1))));
        Announcement route = Routes.announcement(prefix, path, Routes.peer(7, Relation.PEER));
        assertThat(validator.judge(route, Recorder.OFF)).isEqualTo(verdict);
        assertThat(Routes.notes(validator, route).get(0)).contains(note);
    }

    @Property(seed = "8210", tries = 12)
    void aTableThatIsChangedStepByStepStaysEqualToASortedSet(@ForAll long seed) {
        Random random = new Random(seed);
        NavigableSet<Vrp> model = new TreeSet<>(Comparator.comparing(Vrp::prefix)
                .thenComparing(Vrp::maxLength)
                .thenComparing(Vrp::asn, Integer::compareUnsigned));
        VrpTable table = VrpTable.EMPTY;
        for (int step = 0; step < 16; step++) {
            VrpTable before = table;
            Set<Vrp> changed = new HashSet<>();
            if (step < 8 == random.nextInt(4) > 0) { // it mostly grows, so that leaves split, and then shrinks
                Set<Vrp> added = anyVrps(random);
                added.stream().filter(model::add).forEach(changed::add);
                table = table.union(VrpTable.of(added));
            } else {
                int percent = random.nextBoolean() ? 1 : 70;
                model.stream().filter(vrp -> random.nextInt(100) < percent).forEach(changed::add);
                changed.forEach(model::remove);
                table = table.minus(VrpTable.of(changed));
            }
            assertThat(table.stream().toList()).isEqualTo(List.copyOf(model));
            assertThat(before.difference(table).stream().collect(Collectors.toSet()))
                    .isEqualTo(changed);
            for (Family family : Family.ALL) {
                List<Vrp> list = table.list(family);
                assertThat(IntStream.range(0, list.size())).allMatch(i -> list.indexOf(list.get(i)) == i);
            }
            Prefix route = anyPrefix(random);
            assertThat(table.covering(route))
                    .isEqualTo(model.descendingSet().stream()
                            .filter(vrp -> vrp.prefix().covers(route))
                            .toList());
        }
    }

    @Test
    void onePrefixMayHaveMoreOriginsThanALeafHolds() {
        for (String prefix : List.of("0.0.0.0/0", "192.0.2.1/32", "2001:db8::1/128")) {
            Prefix one = Prefix.parse(prefix);
            VrpTable table = VrpTable.of(IntStream.rangeClosed(1, 2000)
                    .mapToObj(asn -> new Vrp(one, one.length(), asn))
                    .toList());
            VrpTable less = table.minus(VrpTable.of(List.of(new Vrp(one, one.length(), 7))));
            assertThat(List.of(table.judge(one, 7), less.judge(one, 7), less.judge(one, 2000)))
                    .containsExactly(Verdict.VALID, Verdict.INVALID, Verdict.VALID);
        }
    }
}
