package org.pathseal.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

class SettingsTest {
    private static final String ROUTER = "router { asn = 64500, id = 192.0.2.1 }\n";
    private static final String ALPHA =
            ROUTER + "neighbors.alpha { address = 192.0.2.10, asn = 64501, relation = peer }\n";

    @TempDir
    Path directory;

    private Settings read(String text) throws IOException {
        return Settings.read(Files.writeString(directory.resolve("p.conf"), text));
    }

    @Test
    void onlyTheRouterIsRequired() throws IOException {
        assertThat(read(ROUTER).speaker().listen()).isEmpty();
        assertThatThrownBy(() -> read("")).hasMessageEndingWith("router.asn: is required");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "nieghbors {} | nieghbors: unknown key; the nearest known key is neighbors",
                "neighbors.alpha.hold-tme = 3 | neighbors.alpha.hold-tme: unknown key; the nearest known key is hold-time",
                "defaults.import.roa = drop | defaults.import.roa: unknown key; the nearest known key is rov",
                "rpki.caches = [{ host = a, prot = 1 }] | rpki.caches[0].prot: unknown key; the nearest known key is port",
                "defaults.import.rov = reject | defaults.import.rov: 'reject' is not one of accept, deprefer, drop",
                "defaults.import = drop | defaults.import: needs an object in braces",
                "defaults.password = abc#def | put the password in double quotes",
                "defaults.password = abc//def | put the password in double quotes",
                "defaults { passive = true | a closing brace is missing",
                "defaults.hold-time = 2 | defaults.hold-time: must be 0 or at least 3s",
                "defaults.hold-time = soon | defaults.hold-time: 'soon' is not a time",
                "defaults.hold-time = [3] | defaults.hold-time: needs a single value",
                "defaults.send-hold-time = 60 | defaults.send-hold-time: must be 0 or longer than hold-time",
                "defaults.graceful-restart.mode = full | defaults.graceful-restart.mode: full needs state-dir",
                "defaults.import.strip-attributes = 2 | defaults.import.strip-attributes: AS_PATH cannot be stripped",
                "defaults.import.policy = in | defaults.import.policy: there is no policy 'in'",
                "neighbors.b { address = 192.0.2.11, asn = 7 } | neighbors.b.relation: is required for eBGP",
                "neighbors.b { address = 192.0.2.10, asn = 64500 } | neighbors.b.address: the neighbor alpha has the same address",
                "neighbors.b { address = 192.0.2.11, asn = 0 } | neighbors.b.asn: AS 0 is reserved",
                "neighbors.b { address = router.example, asn = 7 } | neighbors.b.address: 'router.example' is not an IP address",
                "neighbors.b { address = 2001:db8::1 } | a value with a colon, such as an IPv6 address or a community, needs double quotes",
                "originate = [192.0.2.1/24] | originate[0]: '192.0.2.1/24' has host bits set",
                "policies.p = [{ match.as-path = \"^1_\", action = reject }] | policies.p[0].match.as-path: '^1_' is not an AS number",
                "policies.p = [{ match.rov = valid }] | policies.p[0]: the rule does nothing",
                "policies.p = [{ match.neighbor = alpah, action = reject }] | policies.p[0].match.neighbor: there is no neighbor 'alpah'; the nearest is alpha",
                "rpki.files = [absent.json] | rpki.files[0]: ",
                "code-points.aspa-state = \"4300\" | code-points.aspa-state: another state community has the code point 4300",
                "defaults = ${nothing} | Could not resolve substitution"
            })
    void anErrorNamesFileLineAndCause(String line, String message) {
        assertThatThrownBy(() -> read(ALPHA + line))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(directory.resolve("p.conf") + ":3: " + message);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "defaults.password = s3cret!s3cret",
                "defaults.password = \"s3cret",
                "defaults.password = [s3cret]",
                "defaults.password = \u201cs3cret\u201d",
                "defaults.pasword = s3cret"
            })
    void noErrorQuotesAPassword(String line) {
        assertThatThrownBy(() -> read(ALPHA + line))
                .isInstanceOf(BadInputException.class)
                .hasMessageNotContaining("s3cret");
    }

    @Test
    void valuesAsPeopleTypeThemMeanTheSame() throws IOException {
        String clean = ROUTER
                + "neighbors.a { address = \"2001:db8::a\", asn = 65546, relation = rs-client, hold-time = 180s, passive = true, families = [ipv6] }";
        String typed = "\ufeff{\"router\": {\"asn\": \"AS64500\", \"id\": \"192.0.2.1\"},\r\n"
                + "neighbors.a { address = \"2001:0DB8:0::A\", asn = 1.10, relation = RS_Client, hold-time = 3 minutes, passive = Yes, families = IPv6 }}\r\n";
        assertThat(read(typed).speaker()).isEqualTo(read(clean).speaker());
    }

    @Test
    void aNeighborOverridesDefaultsKeyByKeyAndNullTakesOneBack() throws IOException {
        Settings settings = read(ALPHA + """
                defaults { import { rov = drop, aspa = drop }, prefix-limit { ipv4 = 5, ipv6 = 6 } }
                neighbors.alpha { import.aspa = deprefer, prefix-limit.ipv4 = null }
                """);
        NeighborPolicy alpha = settings.speaker().routing().neighbors().get(Prefix.parse("192.0.2.10/32"));
        assertThat(alpha.imports().enforcements())
                .extracting(enforcement -> Text.label(enforcement.treatment()))
                .containsExactly("drop", "deprefer", "accept", "accept");
        assertThat(alpha.prefixLimits()).isEqualTo(Map.of(Family.IPV6, 6));
    }

    @Test
    void pathsAreRelativeToTheFileThatNamesThem() throws IOException {
        Files.writeString(Files.createDirectory(directory.resolve("more")).resolve("inner.conf"), "state-dir = state");
        Settings settings = read(ROUTER + "control.socket = s\ninclude \"more/inner.conf\"");
        assertThat(settings.controlSocket()).isEqualTo(directory.resolve("s"));
        assertThat(settings.stateDir()).contains(directory.resolve("more/state"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "include \"absent.conf\" | does not exist",
                "include \"p.conf\" | does it include itself",
                "include url(\"http://127.0.0.1:9/x\") | only files",
                "include \"http://127.0.0.1:9/x\" | only files"
            })
    void anIncludeThatCannotWorkIsAnError(String line, String message) {
        assertThatThrownBy(() -> read(ROUTER + line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @ParameterizedTest
    @ValueSource(strings = {"\r", "\r\n", "\n"})
    void aCommentEndsWithAnyLineEnd(String end) throws IOException {
        assertThat(read("# ours" + end + ALPHA).speaker().sessions()).hasSize(1);
        assertThatThrownBy(() -> read(ROUTER + "# ours" + end + "lisen = []")).hasMessageContaining("p.conf:3: lisen");
    }
}
