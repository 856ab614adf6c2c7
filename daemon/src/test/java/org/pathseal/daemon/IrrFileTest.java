package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Requirements;

class IrrFileTest {
    private static final String FILES = TestDaemon.members(2)
            + "state-dir = state, neighbors.n2.irr { prefix-files = [p.json], origin-files = [o.json] }\n";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static String list(String prefix) {
        return "{ \"NN\": [\n{ \"prefix\": \"" + prefix
                + "\", \"exact\": false, \"greater-equal\": 20, \"less-equal\": 24 }\n] }";
    }

    private RawPeer start() {
        rs.write("o.json", "{\"NN\": [64502]}");
        rs.write("p.json", list("11.0.0.0/16"));
        rs.start(FILES);
        return announce();
    }

    private RawPeer announce() {
        RawPeer member = rs.connect(2);
        Stream.of("11.0.0.0/24", "11.0.0.0/19", "11.1.0.0/24").forEach(member::announce);
        rs.awaitOutcome("11.1.0.0/24", "irr-prefix");
        rs.awaitOutcome("11.0.0.0/19", "irr-prefix");
        rs.awaitOutcome("11.0.0.0/24", "accepted");
        return member;
    }

    private String error() {
        return rs.neighborState(2).get("irr_files").items().get(0).get("error").text();
    }

    @Test
    void theOutputOfBgpq4IsReadAsItIs() {
        rs.start(TestDaemon.members(2)
                + "neighbors.n2.irr { prefix-files = [\"%s\", \"%s\"], origin-files = \"%s\" }"
                        .formatted(
                                Requirements.data("ixp/bgpq4-ipv4.json"),
                                Requirements.data("ixp/bgpq4-ipv6.json"),
                                Requirements.data("ixp/bgpq4-origins.json")));
        RawPeer member = rs.connect(2);
        member.announce("192.175.48.0/24", 112);
        member.announce("192.175.48.0/25", 112);
        member.announce("192.31.196.0/24", 113);
        rs.awaitOutcome("192.31.196.0/24", "irr-origin");
        rs.awaitOutcome("192.175.48.0/25", "irr-prefix");
        rs.awaitOutcome("192.175.48.0/24", "accepted");
    }

    @Test
    void aChangedFileAppliesByItselfAndAnEditedConfigurationDoesNot() {
        start();
        rs.configure(FILES + "neighbors.n2.enabled = false");
        rs.write("p.json", "\ufeff" + list("11.1.0.0/16").replace("\n", "\r\n") + "\n{\"V6\": []}");
        rs.awaitOutcome("11.1.0.0/24", "accepted");
        rs.awaitOutcome("11.0.0.0/24", "irr-prefix");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "'' | it is empty",
                "{\"NN\": []} | its list is empty",
                "{\"NN\": [{\"prefix\": \"11.1.0.0/24\"}, | not valid JSON",
                "{\"NN\": [{\"prefix\": \"11.1.0.1/24\"}]} | line 1: '11.1.0.1/24' has host bits",
                "{\"NN\": [{\"prefix\": \"2a00::/32\"}]} | no prefixes of one family",
                "{\"NN\": [7]} | belong in irr.origin-files",
                "ERROR: no route to host | not valid JSON"
            })
    void anEmptyOrBrokenRefreshKeepsTheLastListEvenOverARestart(String content, String cause) {
        start();
        rs.write("p.json", content);
        assertThat(rs.reload(FILES).get("warnings").toString()).contains(cause, "its last good list stays");
        rs.awaitOutcome("11.0.0.0/24", "accepted");
        rs.stop();
        rs.start(FILES);
        announce();
        assertThat(error()).contains(cause);
        rs.write("p.json", list("11.1.0.0/16") + "{\"NN\": [{\"prefix\": \"2a00::/32\"}]}");
        rs.reload(FILES);
        assertThat(error()).isEmpty();
    }

    @Test
    void aFileThatWasNeverGoodRefusesTheReload() {
        start();
        assertThatThrownBy(() -> rs.reload(FILES + "neighbors.n2.irr.prefix-files = [absent.json]"))
                .hasMessageContaining("neighbors.n2.irr")
                .hasMessageEndingWith("absent.json: no such file or directory");
        rs.awaitOutcome("11.0.0.0/24", "accepted");
    }

    @Test
    void theStoredFormOfVersion1Opens() throws IOException {
        Path file = rs.write("p.json", "");
        rs.write("o.json", "{\"NN\": [64502]}");
        Files.writeString(
                Files.createDirectories(file.resolveSibling("state/irr"))
                        .resolve(UUID.nameUUIDFromBytes(file.toString().getBytes(UTF_8)) + ".prefixes"),
                "pathseal-irr 1\np.json\n11.0.0.0/16{20,24}\nend\n");
        rs.start(FILES);
        announce();
        assertThat(error()).endsWith("it is empty");
    }
}
