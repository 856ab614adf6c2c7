package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.rov.Vrp;
import org.pathseal.rtr.data.RpkiData;

class ExportFileAgeTest {
    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static long inDays(int days) {
        return Instant.now().plus(Duration.ofDays(days)).getEpochSecond();
    }

    private String inUse() {
        RpkiData data = rs.daemon().rpki().merged();
        return data.vrps().stream().map(Vrp::asn).toList() + " "
                + data.aspas().list().stream().map(Aspa::providers).toList() + " "
                + data.keys().size();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void recordsExpireAlthoughTheirFileIsGoneOrBroken(boolean gone) throws IOException {
        Path file = rs.write("rpki.json", """
                { "roas": [
                    { "asn": 1, "prefix": "10.0.0.0/8", "expires": %1$s },
                    { "asn": 2, "prefix": "11.0.0.0/8", "expires": %2$s },
                    { "asn": 2, "prefix": "11.0.0.0/8", "expires": %1$s },
                    { "asn": 3, "prefix": "12.0.0.0/8" },
                    { "asn": 4, "prefix": "2001:db8:0:1:8000::/80", "expires": %2$s } ],
                  "aspas": [
                    { "customer_asid": 1, "providers": [5], "expires": %1$s },
                    { "customer_asid": 1, "providers": [6], "expires": %2$s } ],
                  "bgpsec_keys": [{ "asn": 1, "ski": "%3$s", "pubkey": "MAA=", "expires": %1$s }] }
                """.formatted(inDays(1), inDays(3), "AB".repeat(20)));
        rs.start("rpki.files = rpki.json");
        assertThat(inUse()).isEqualTo("[1, 2, 3, 4] [[5, 6]] 1");
        if (gone) {
            Files.delete(file);
        } else {
            Files.writeString(file, "{");
        }
        rs.setClockOffBy(Duration.ofDays(2));
        await().untilAsserted(() -> assertThat(inUse()).isEqualTo("[2, 3, 4] [[6]] 0"));
        rs.setClockOffBy(Duration.ofDays(4));
        await().untilAsserted(() -> assertThat(inUse()).isEqualTo("[3] [] 0"));
        assertThat(rs.ask("show rpki")
                        .get(0)
                        .get("files")
                        .items()
                        .get(0)
                        .get("expired")
                        .number())
                .isEqualTo(5);
        rs.setClockOffBy(Duration.ofHours(1));
        await().untilAsserted(() -> assertThat(inUse()).isEqualTo("[1, 2, 3, 4] [[5, 6]] 1"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"buildtime\": \"%2$s\" | 0 | true",
                "\"counts\": [{}], \"generated\": %1$s | 0 | true",
                "\"generatedTime\": \"%2$s\" | 0 | true",
                "\"generated\": 0, \"buildtime\": \"lately\" | 0 | false",
                "\"vrps\": 0 | 30 | true"
            })
    void anOldFileIsWarnedOfAndItsAgeIsAMetric(String metadata, int daysSinceWritten, boolean stale)
            throws IOException {
        Path file = rs.write(
                "rpki.json",
                "{\"metadata\": {" + metadata.formatted(inDays(-30), Instant.ofEpochSecond(inDays(-30)))
                        + "}, \"roas\": []}");
        Files.setLastModifiedTime(file, FileTime.from(inDays(-daysSinceWritten), TimeUnit.SECONDS));
        assertThat(Daemon.check(rs.configure("rpki { files = rpki.json, stale-after = 0 }"), Clock.systemUTC())
                        .warnings())
                .isEmpty();
        assertThat(Daemon.check(rs.configure("rpki.files = rpki.json"), Clock.systemUTC())
                        .warnings())
                .hasSize(stale ? 1 : 0)
                .allMatch(warning -> warning.startsWith(file + ": its data is stale"));
        rs.start("rpki.files = rpki.json, http.listen = \"127.0.0.1:0\"");
        try (InputStream in = URI.create("http://" + rs.daemon().about().http().orElseThrow() + "/metrics")
                .toURL()
                .openStream()) {
            Matcher age = Pattern.compile("pathseal_rpki_file_age_seconds\\{file=\"(.*)\"} (.*)")
                    .matcher(new String(in.readAllBytes(), UTF_8));
            assertThat(age.find()).isTrue();
            assertThat(age.group(1)).isEqualTo(file.toString());
            assertThat(Math.round(Double.parseDouble(age.group(2)) / 86_400)).isEqualTo(stale ? 30 : 0);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "\"slurmVersion\": 1 | \"slurmVersion\": \"1\" | \"slurmVersion\" is a string",
                ", \"bgpsecFilters\": [] | '' | \"validationOutputFilters\" lacks the list \"bgpsecFilters\"",
                "\"asn\": 7 | \"asn\": \"AS7\" | entry 1 of \"prefixAssertions\": \"asn\" is a string",
                "\"asn\": 7 | \"asn\": 7, \"maxPrefixLength\": \"8\" | \"maxPrefixLength\" is a string",
                "\"bgpsecFilters\": [] | \"bgpsecFilters\": [{\"SKI\": \"q6urq6urq6urq6urq6urq6urq6s=\"}] | \"SKI\" must be in the URL-safe"
            })
    void aSlurmFileThatOthersMustRefuseLoadsWithAWarning(String right, String wrong, String warning) {
        String text = """
                { "slurmVersion": 1,
                  "validationOutputFilters": { "prefixFilters": [], "bgpsecFilters": [] },
                  "locallyAddedAssertions": { "prefixAssertions": [{ "asn": 7, "prefix": "10.0.0.0/8" }], "bgpsecAssertions": [] } }
                """;
        Path configuration = rs.configure("rpki.slurm = slurm.json");
        rs.write("slurm.json", text);
        assertThat(Daemon.check(configuration, Clock.systemUTC()).warnings()).isEmpty();
        rs.write("slurm.json", text.replace(right, wrong));
        assertThat(Daemon.check(configuration, Clock.systemUTC()).warnings())
                .singleElement()
                .asString()
                .contains("slurm.json: ", warning, "RFC 8416");
        rs.start("rpki.slurm = slurm.json");
        assertThat(inUse()).startsWith("[7]");
    }
}
