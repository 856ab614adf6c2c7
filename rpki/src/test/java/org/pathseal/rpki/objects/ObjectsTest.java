package org.pathseal.rpki.objects;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.rpki.lab.TestTree;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Wire;

class ObjectsTest {
    @TempDir
    Path directory;

    private static RpkiObject real(String name) {
        return ObjectFiles.read(Requirements.data("rpki/objects/" + name));
    }

    @ParameterizedTest
    @CsvSource({"roa, roa", "mft, manifest", "tal, tal", "ta, certificate", "tak, tak", "overclaiming, "})
    void publishedObjectsKeepToTheirProfiles(String folder, String type) throws IOException {
        try (Stream<Path> files = Files.list(Requirements.data("rpki/objects/" + folder))) {
            assertThat(files.map(file ->
                            ObjectFiles.read(file).describe().get("type").text()))
                    .isNotEmpty()
                    .allMatch(found -> type == null || type.equals(found));
        }
    }

    @Test
    void theExampleOfTheAspaProfileDecodes() {
        byte[] object = new TestTree(directory)
                .anchor("ta", 1)
                .wrap(Oids.ASPA, "AS65123", "301da003020101020300fe633011020300fc00020301000f020500fa56ea00");
        assertThat(AspaObject.read(object).aspa())
                .isEqualTo(new Aspa(65123, List.of(64512, 65551, (int) 4_200_000_000L)));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            49 | AS5            | 300a 020105 3005 3003020106                  | older profile
            49 | AS5            | 3010 a003020101 020105 3006 020107 020106    | ascending
            49 | AS5            | 3010 a003020101 020105 3006 020100 020106    | AS0 only alone
            49 | AS5            | 300d a003020101 020105 3003 020105           | its own provider
            49 | AS5            | 300a a003020101 020105 3000                  | at least one
            49 | AS5 AS6        | 300d a003020101 020105 3003 020106           | nothing else
            24 | 11.0.0.0/8     | 3013 020105 300e 300c 04020001 3006 3004 0302000a | not among its certificate's
            24 | inherit        | 3013 020105 300e 300c 04020001 3006 3004 0302000a | must list addresses
            24 | 10.0.0.0/8 AS5 | 3013 020105 300e 300c 04020001 3006 3004 0302000a | must list addresses
            24 | 10.0.0.0/8     | 3013 0201ff 300e 300c 04020001 3006 3004 0302000a | out of range
            24 | 10.0.0.0/8     | 3013 020105 300e 300c 04020003 3006 3004 0302000a | not IPv4 or IPv6
            24 | 10.0.0.0/8     | 3016 020105 3011 300f 04020001 3009 3007 0302000a 020121 | maximum length
            24 | 10.0.0.0/8     | 3018 a003020100 020105 300e 300c 04020001 3006 3004 0302000a | states a version
            24 | 10.0.0.0/8     | 3005 020105 3000                             | ends early
            26 | 10.0.0.0/8     | 3000                                         | must inherit
            """)
    void contentThatBreaksItsProfileIsNamed(int type, String resources, String content, String cause) {
        byte[] object =
                new TestTree(directory).anchor("ta", 1).wrap("1.2.840.113549.1.9.16.1." + type, resources, content);
        assertThatThrownBy(() -> ObjectFiles.decode(object))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(cause);
    }

    @Test
    void noChangedBitOfAPublishedRoaGoesUnnoticed() {
        byte[] original = InputFiles.readBytes(
                Requirements.data("rpki/objects/overclaiming/EBA158C223CE11EBA804DD64C4F9AE02.roa"), 1 << 20);
        SubjectKey issuer = ((ResourceCertificate) real("overclaiming/2R93viIBHX4dV12fmttfjhYOX9k.cer")).key();
        assertThat(Roa.read(original).certificate().signed().isBy(issuer)).isTrue();
        Random random = new Random(6488);
        List<Integer> unnoticed = new ArrayList<>();
        for (int at = 0; at < original.length; at++) {
            byte[] changed = original.clone();
            changed[at] ^= (byte) (1 << random.nextInt(8));
            try {
                if (Roa.read(changed).certificate().signed().isBy(issuer)) {
                    unnoticed.add(at);
                }
            } catch (BadInputException refused) {
                assertThat(refused.getMessage()).isNotBlank();
            }
        }
        assertThat(unnoticed).isEmpty();
    }

    @Test
    void deepNestingIsRefused() {
        assertThatThrownBy(() -> Roa.read(Wire.bytes("3080".repeat(200_000)))).isInstanceOf(BadInputException.class);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "rsync://h/m/../x",
                "rsync://h/m//x",
                "rsync://-e/m/x",
                "rsync://h/-e/x",
                "rsync://../m/x",
                "rsync://u@h/m/x",
                "rsync://h/m/*",
                "rsync://h/m/a b",
                "https://h/a\r\nB: c",
                "http://h/x",
                "file:///etc/passwd",
                "rsync://h:99999/m"
            })
    void aUriCannotEscapeOrBecomeAnOption(String uri) {
        assertThatThrownBy(() -> Location.parse(uri)).isInstanceOf(BadInputException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aTalReadsTheSameHoweverItWasSaved(String charset) throws IOException {
        Tal clean = (Tal) real("tal/ripe.tal");
        String text =
                "\ufeff# caf\u00e9\r\n\r\n" + clean.text().replace("\n\n", "\n").replace("\n", " \r\n\r\n");
        assertThat(Tal.read(Files.write(directory.resolve("a.tal"), text.getBytes(charset)))
                        .isSameAnchor(clean))
                .isTrue();
        assertThat(clean.key()).isEqualTo(((ResourceCertificate) real("ta/ripe-ncc-ta.cer")).key());
    }

    @Test
    void intersectionAndContainmentAgreeWithSetsOfNumbers() {
        Random random = new Random(3779);
        for (int round = 0; round < 500; round++) {
            Set<Integer> held = random.ints(20, 0, 30).boxed().collect(Collectors.toSet());
            Set<Integer> claimed = random.ints(20, 0, 30).boxed().collect(Collectors.toSet());
            Resources both = numbers(claimed).within(numbers(held));
            claimed.retainAll(held);
            assertThat(both).isEqualTo(numbers(claimed));
            assertThat(IntStream.range(0, 30).filter(asn -> both.contains(Range.of(asn))))
                    .containsExactlyInAnyOrderElementsOf(claimed);
        }
    }

    private static Resources numbers(Set<Integer> asns) {
        return Resources.of(asns.stream().map(Range::of).toList());
    }
}
