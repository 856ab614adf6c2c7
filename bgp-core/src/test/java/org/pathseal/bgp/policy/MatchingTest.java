package org.pathseal.bgp.policy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;

class MatchingTest {
    @ParameterizedTest
    @CsvSource({
        "10.0.0.0/8, 10.0.0.0/8, true",
        "10.0.0.0/8, 10.0.0.0/9, false",
        "10.0.0.0/8+, 10.1.2.3/32, true",
        "10.0.0.0/8 le 24, 10.1.2.0/24, true",
        "10.0.0.0/8 le 24, 10.1.2.0/25, false",
        "10.0.0.0/8 ge 16, 10.0.0.0/15, false",
        "10.0.0.0/8 GE 16 LE 24, 10.1.0.0/16, true",
        "'10.0.0.0/8{16,24}', 11.1.0.0/16, false",
        "0.0.0.0/0+, 2001:db8::/32, false",
        "2001:db8::/32 le 80, 2001:db8:0:0:1::/80, true"
    })
    void prefixRangesReadAsInFrrAndBird(String range, String prefix, boolean contained) {
        assertThat(new PrefixList(List.of(PrefixList.Range.parse(range))).contains(Prefix.parse(prefix)))
                .isEqualTo(contained);
    }

    @Property(seed = "1", tries = 100)
    void aPrefixListAgreesWithAScan(@ForAll long seed) {
        Random random = new Random(seed);
        Supplier<Prefix> anyPrefix = () -> new Prefix(Family.IPV4, random.nextLong(), 0, random.nextInt(9));
        List<PrefixList.Range> ranges = Stream.generate(anyPrefix)
                .limit(8)
                .map(prefix -> new PrefixList.Range(
                        prefix, prefix.length() + random.nextInt(2), prefix.length() + 1 + random.nextInt(3)))
                .toList();
        PrefixList list = new PrefixList(ranges);
        Stream.generate(anyPrefix)
                .limit(100)
                .forEach(prefix -> assertThat(list.contains(prefix))
                        .isEqualTo(ranges.stream()
                                .anyMatch(range -> range.prefix().covers(prefix)
                                        && range.min() <= prefix.length()
                                        && prefix.length() <= range.max())));
    }

    @Property(seed = "1", tries = 2000)
    void aPathMaskAgreesWithARegularExpression(@ForAll long seed) {
        Random random = new Random(seed);
        Map<String, String> terms = new TreeMap<>(Map.of("*", ".*", "?", ".", "1", "1", "2|3", "[23]", "1-2", "[12]"));
        List<String> mask = random.ints(random.nextInt(5), 0, 5)
                .mapToObj(List.copyOf(terms.keySet())::get)
                .toList();
        int[] path = random.ints(random.nextInt(6), 1, 4).toArray();
        String digits = IntStream.of(path).mapToObj(Integer::toString).collect(Collectors.joining());
        assertThat(PathPattern.parse(String.join(" ", mask)).matches(AsPath.sequence(path)))
                .isEqualTo(digits.matches(mask.stream().map(terms::get).collect(Collectors.joining())));
    }

    @ParameterizedTest
    @CsvSource({
        "64500:*, 64500:7, true",
        "64500:*, 64501:7, false",
        "*:7, 1:7, true",
        "*:7, 1:8, false",
        "64500:*, 64500:1:2, false",
        "64500:*:2, 64500:9:2, true",
        "rt:64500:*, rt:64500:70000, true",
        "rt:64500:*, ro:64500:1, false",
        "rt:*:*, rt:192.0.2.1:5, true"
    })
    void aCommunityPatternHasWildcards(String pattern, String community, boolean matches) {
        assertThat(CommunityPattern.parse(pattern).matches(Community.parse(community)))
                .isEqualTo(matches);
    }

    @Property(seed = "7", tries = 200)
    void anAsnSetAgreesWithAScan(@ForAll long seed) {
        Random random = new Random(seed);
        int base = random.nextBoolean() ? 0 : -40;
        List<PathPattern.Span> spans = random.ints(random.nextInt(6), 0, 35)
                .mapToObj(low -> new PathPattern.Span(base + low, base + low + random.nextInt(6)))
                .toList();
        AsnSet set = new AsnSet(spans);
        for (int asn = base; asn < base + 40; asn++) {
            int wanted = asn;
            assertThat(set.contains(asn))
                    .isEqualTo(spans.stream().anyMatch(span -> span.low() <= wanted && wanted <= span.high()));
        }
    }
}
