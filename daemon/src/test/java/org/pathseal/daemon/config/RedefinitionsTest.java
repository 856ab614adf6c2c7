package org.pathseal.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.input.BadInputException;

/** In these texts a tilde is a line end. The text under test starts on line 3. */
class RedefinitionsTest {
    private static final String HEAD =
            "router { asn = 64500, id = 192.0.2.1 }\ndefaults { asn = 7, relation = peer }\n";

    @TempDir
    Path directory;

    private Path write(String name, String text) throws IOException {
        return Files.writeString(directory.resolve(name), text.replace('~', '\n'));
    }

    private Settings read(String text) throws IOException {
        return Settings.read(write("p.conf", HEAD + text));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "neighbors {~ a { address = 192.0.2.10 }~ a { address = 192.0.2.11 }~} | 4 | 5 | the neighbor a",
                "neighbors.a { address = 192.0.2.10 }~neighbors { \"a\" = { \"address\": \"192.0.2.11\" } } | 3 | 4 | the neighbor a",
                "neighbors.a.address = 192.0.2.10~neighbors.a.address = 192.0.2.11 | 3 | 4 | the neighbor a",
                "templates.t {}~neighbors {~ a = ${templates.t} { address = 192.0.2.10 } # }~ // a {~ a = ${templates.t} {~ address = 192.0.2.11 } } | 5 | 8 | the neighbor a",
                "neighbors.a { description = \"\"\"}~\"\"\"\", address = 192.0.2.10 }~neighbors.a { description = \"\\\"}\", address = 192.0.2.11 } | 4 | 5 | the neighbor a",
                "neighbors.a { asn = 8, address = 192.0.2.10 }~neighbors.a { asn = 9, address = 192.0.2.10 } | 3 | 4 | the neighbor a",
                "policies {~ p = [{ action = reject }]~ p = [~{ action = accept }] } | 4 | 5 | policies.p",
                "policies.p { match.rov = valid, action = accept }~policies.p { action = reject } | 3 | 4 | policies.p",
                "prefix-lists.l = [10.0.0.0/8]~prefix-lists { l = 11.0.0.0/8 } | 3 | 4 | prefix-lists.l"
            })
    void twoDefinitionsInOneFileAreAnErrorWithBothLines(String text, int first, int second, String what)
            throws IOException {
        Path file = directory.resolve("p.conf");
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(file + ":" + second + ": " + what + " is defined twice")
                .hasMessageContaining("here and at " + file + ":" + first + ";");
        assertThat(read(text + "~allow-redefinition = true").warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "neighbors.a { address = 192.0.2.10 }~neighbors.a { address = \"192.0.2.10\", hold-time = 9 }",
                "neighbors.a { address = 192.0.2.10 }~neighbors.a.address = 192.0.2.11",
                "neighbors.a { address = 192.0.2.10 }~neighbors.a = null~neighbors.a { address = 192.0.2.11 }",
                "include \"members.conf\"~neighbors.m { address = 192.0.2.11 }~policies.p = [{ action = accept }]",
                "include required(file(\"members.conf\"))~include \"members.conf\"",
                "policies.p = [{ action = reject }]~policies.p += { action = accept }",
                "policies.p = [{ action = reject }]~policies.p = ${policies.p} [{ action = accept }]",
                "originate = [10.0.0.0/8, 11.0.0.0/8]~originate = [~ 10.0.0.0/8 # ours~ 11.0.0.0/8,~]",
                "neighbors.a { address = 192.0.2.10, asn = 8 }~neighbors.a { asn = 9 }",
                "neighbors.a { address = 192.0.2.10~address = ${?PATHSEAL_NO_SUCH_VARIABLE} }",
                "defaults.hold-time = 9~defaults { hold-time = 30 }"
            })
    void overridingAndRepeatingStayAllowed(String text) throws IOException {
        write(
                "members.conf",
                "neighbors.m { address = 192.0.2.10 }~policies.p = [{ action = reject }]~policies.q { action = reject }");
        assertThat(read(text).warnings()).isEmpty();
    }

    @Test
    void aFileThatIsIncludedInsideTheNeighborsIsCheckedToo() throws IOException {
        Path members = write("members.conf", "{~ a { address = 192.0.2.10 }~ a { address = 192.0.2.11 }~}");
        assertThatThrownBy(() -> read("neighbors { include\"members.conf\" }"))
                .hasMessageStartingWith(members + ":3: the neighbor a is defined twice");
    }

    @Test
    void otherLossesAreWarnings() throws IOException {
        Path v4 = write("v4.conf", "a { address = 192.0.2.10 }");
        Path v6 = write("v6.conf", "a { address = \"2001:db8::10\" }");
        assertThat(
                        read("neighbors { include \"v4.conf\"~include \"v6.conf\" }~originate = [10.0.0.0/8]~originate = [11.0.0.0/8]")
                                .warnings())
                .satisfiesExactly(
                        warning -> assertThat(warning)
                                .startsWith(v6 + ":1: the neighbor a is defined twice")
                                .contains(v4 + ":1"),
                        warning -> assertThat(warning)
                                .contains("p.conf:6: originate: this list replaces the one at", "p.conf:5"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "templates.v%2$s = ${templates.v%1$s}${templates.v%1$s}",
                "templates.v%2$s = [${templates.v%1$s}, ${templates.v%1$s}]",
                "templates.v%2$s { a = ${templates.v%1$s}, b = ${templates.v%1$s} }",
                "templates.v0 = ${templates.v0}${templates.v0}"
            })
    void substitutionsThatDoubleAndDoubleAreRefusedBeforeTheyAreMade(String step) {
        String text = IntStream.range(0, 60)
                .mapToObj(i -> step.formatted(i, i + 1))
                .collect(Collectors.joining("~", "templates.v0 = ha~", ""));
        assertThatThrownBy(() -> read(text))
                .hasMessageContainingAll("p.conf:", "with its substitutions made it is too large");
    }

    @Test
    void manyNeighboursMayShareALargeTemplate() throws IOException {
        String list = IntStream.range(0, 20_000)
                .mapToObj(i -> "10.%s.%s.0/24".formatted(i / 256, i % 256))
                .collect(Collectors.joining(","));
        String neighbors = IntStream.range(0, 300)
                .mapToObj(i -> "neighbors.n%s = ${templates.t} { address = 192.0.%s.%s }~"
                        .formatted(i, 3 + i / 200, 1 + i % 200))
                .collect(Collectors.joining());
        assertThat(read("templates.t.irr.prefixes = [" + list + "]~" + neighbors)
                        .speaker()
                        .sessions())
                .hasSize(300);
    }
}
