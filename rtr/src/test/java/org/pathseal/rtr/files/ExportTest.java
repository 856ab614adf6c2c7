package org.pathseal.rtr.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.rov.Vrp;
import org.pathseal.testing.Requirements;

class ExportTest {
    private static final Instant NOW = Instant.parse("2025-07-20T10:00:00Z");

    @TempDir
    Path directory;

    private Export read(String text) throws IOException {
        return Export.read(Files.writeString(directory.resolve("export"), text), NOW);
    }

    @ParameterizedTest
    @CsvSource({
        "rpkiclient_summary_20250720T093135Z.json.bz2, '723521 VRPs, 100 ASPAs, 2 router keys'",
        "routinator.json, '1 VRPs, 1 ASPAs, 1 router keys'",
        "routinator.jsonext, '1 VRPs, 1 ASPAs, 1 router keys'",
        "stayrtr.json, '19 VRPs, 2 ASPAs, 3 router keys'"
    })
    void realExportsAreReadWhole(String name, String counts) {
        assertThat(Export.read(Requirements.data("vrps/" + name), Export.IGNORE_EXPIRES)
                        .data())
                .hasToString(counts);
    }

    @Test
    void expiredRecordsAreLeftOutAndCounted() throws IOException {
        Export export = read("""
                {"roas": [{"asn": 1, "prefix": "10.0.0.0/8", "maxLength": 8, "expires": 1753005600},
                          {"asn": "AS2", "prefix": "10.0.0.0/8", "expires": 1753005601}],
                 "aspas": [{"customer_asid": 1, "providers": [2], "expires": 1}]}""");
        assertThat(export.data().vrps().stream()).containsExactly(new Vrp(Prefix.parse("10.0.0.0/8"), 8, 2));
        assertThat(export.expiryWarning()).contains("2 of 3 records have expired and are not used");
        assertThat(export.nextExpiry()).isEqualTo(NOW.plusSeconds(1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "{\"hello\": 1} | not an RPKI export",
                "{\"roas\": [{\"asn\": 1, \"prefix\": \"10.0.0.0/8\"} | line 1: not valid JSON",
                "{\"roas\": []} {} | more follows",
                "{\"roas\": [], \"roas\": []} | Duplicate field",
                "{\"roas\": 3} | \"roas\" is not a list",
                "{\"roas\": [{\"asn\": 1, \"prefix\": \"10.0.0.1/8\"}]} | line 1: entry 1 of \"roas\": '10.0.0.1/8' has host bits set",
                "{\"roas\": [{\"asn\": 1, \"prefix\": \"10.0.0.0/8\", \"maxLength\": 7}]} | must be from 8 to 32, not 7",
                "{\"roas\": [{\"prefix\": \"10.0.0.0/8\"}]} | \"asn\" is missing",
                "{\"roas\": [{\"asn\": 1.5, \"prefix\": \"10.0.0.0/8\"}]} | is not a string or a whole number",
                "{\"bgpsec_keys\": [{\"asn\": 1, \"ski\": \"abcd\", \"pubkey\": \"AAAA\"}]} | does not have 20 octets"
            })
    void aBrokenFileNamesPlaceAndCause(String text, String message) {
        assertThatThrownBy(() -> read(text))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith(directory.toString())
                .hasMessageContaining(message);
    }
}
