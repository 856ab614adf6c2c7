package org.pathseal.telemetry.mrt;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.Update;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Wire;

class MrtReaderTest {
    private static final String TABLE_DUMP =
            "00000001 000c 0001 00000028 0000 0000 c6336400 18 01 00000001 c0000209 fbf5 0012"
                    + "40010100 400204 0201 fbf5 400304 c0000209";

    @TempDir
    Path directory;

    private final List<MrtEvent> events = new ArrayList<>();
    private String warning;

    private String read(Path file) {
        try (MrtReader reader = new MrtReader(file)) {
            String damage =
                    reader.forEach(events::add).map(Throwable::getMessage).orElse("");
            warning = reader.warning().orElse("");
            return damage;
        }
    }

    private String read(String hex) throws IOException {
        return read(Files.write(directory.resolve("dump"), Wire.bytes(hex)));
    }

    private Stream<Update> updates() {
        return events.stream()
                .filter(MrtEvent.Routes.class::isInstance)
                .map(event -> ((MrtEvent.Routes) event).update());
    }

    private List<Nlri> announced() {
        return updates()
                .flatMap(update -> update.announced().stream())
                .flatMap(reach -> reach.nlri().stream())
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "updates.20260222.1530.bz2, 111057, ''",
        "updates.et-header.2015.gz, 577737, ''",
        "updates.20160811.1600.gz, 39256, ''",
        "rib6.20151101.0600_firstMB.bz2, 149578, truncated after",
        "bview.ipv4_unicast_add_path.gz, 62, ''",
        "bird-mrtdump_rib, 18, ''",
        "quagga_rib, 9, ''"
    })
    void realFilesGiveTheCountsOfBgpdump(String name, int routes, String damage) {
        String found = read(Requirements.data("mrt/" + name));
        assertThat(found.isEmpty() ? "" : found.replaceAll(".*: (truncated after).*", "$1"))
                .isEqualTo(damage);
        assertThat(announced().size()).isEqualTo(routes);
        assertThat(warning).isEmpty();
    }

    @Test
    void withdrawalsAndPeersAreReadToo() {
        read(Requirements.data("mrt/updates.20260222.1530.bz2"));
        assertThat(updates().mapToInt(update -> update.withdrawn().size()).sum())
                .isEqualTo(7606);
        assertThat(events.stream()
                        .filter(MrtEvent.Routes.class::isInstance)
                        .map(MrtEvent::peer)
                        .distinct())
                .hasSize(20);
    }

    @Test
    void theOldTableDumpHasTwoOctetNumbers() throws IOException {
        assertThat(read(TABLE_DUMP)).isEmpty();
        assertThat(events.get(0).peer()).isEqualTo(new MrtPeer(IpAddress.parse("192.0.2.9"), 64501));
        assertThat(announced()).containsExactly(Nlri.of(Prefix.parse("198.51.100.0/24")));
        assertThat(updates()
                        .findFirst()
                        .orElseThrow()
                        .announced()
                        .get(0)
                        .attributes()
                        .path())
                .hasToString("64501");
    }

    @Test
    void aMalformedRecordCostsOnlyItself() throws IOException {
        assertThat(read(TABLE_DUMP.replace("c6336400 18", "c6336400 21") + TABLE_DUMP))
                .isEmpty();
        assertThat(announced()).hasSize(1);
        assertThat(warning).endsWith("record 1: an IPv4 prefix has length 33");
    }

    @Test
    void aFileThatIsCutShortOrIsNotMrtSaysSo() throws IOException {
        assertThat(read(TABLE_DUMP + "00000001 000c 0001 00000028 00")).endsWith("truncated after 1 record");
        assertThat(read(Wire.hex("{\"roas\": [], \"aspas\": []}".getBytes(UTF_8))))
                .endsWith("not an MRT file");
        assertThat(read("00000001 000c 0001 7fffffff")).endsWith("not an MRT file");
    }
}
