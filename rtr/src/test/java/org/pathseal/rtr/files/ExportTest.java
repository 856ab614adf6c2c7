package org.pathseal.rtr.files;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rov.Vrp;
import org.pathseal.rtr.data.RpkiData;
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
        "routinator.csv, '1 VRP, 0 ASPAs, 0 router keys'",
        "routinator.csvext, '1 VRP, 0 ASPAs, 0 router keys'",
        "routinator.json, '1 VRP, 1 ASPA, 1 router key'",
        "routinator.jsonext, '1 VRP, 1 ASPA, 1 router key'",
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
                "`` | it is empty",
                "hello, world | whose first line names ASN, IP Prefix and Max Length",
                "`ASN,IP Prefix,Max Length,Trust Anchor\nAS1,10.0.0.0/8,8,ripe\nAS1,10.0.0.0/8,2` | line 3: it has 3 fields",
                "`ASN,IP Prefix,Max Length,Not After\nAS1,10.0.0.0/8,8,20-07-2025` | line 2: '20-07-2025' is not a time",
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

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ASN,IP Prefix,Max Length,Trust Anchor,Expires\nAS2,10.0.0.0/8,8,ripe,1753005601\nAS1,10.0.0.0/8,8,ripe,1753005600",
                "\uFEFF\"ASN\",\"IP Prefix\",\"Max Length\",\"Trust Anchor\"\r\n\"AS2\",\"10.0.0.0/8\",\"8\",\"RIPE, NCC\"\r\n\r\n",
                "URI,ASN,IP Prefix,Max Length,Not Before,Not After\nx,AS2,10.0.0.0/8,,N/A,2025-07-20 10:00:01\nx,AS1,10.0.0.0/8,,N/A,2025-07-20 10:00:00\n",
                "\nprefix; max_length; asn\n10.0.0.0/8; 8; 2\n;;\n"
            })
    void everyKindOfCsvReadsAlike(String text) throws IOException {
        assertThat(read(text).data().vrps().stream()).containsExactly(new Vrp(Prefix.parse("10.0.0.0/8"), 8, 2));
    }

    @Test
    void aConversionKeepsEveryRecordWithItsAnchorAndExpiry() throws IOException {
        Path file = Requirements.data("vrps/stayrtr.json");
        StringBuilder text = new StringBuilder();
        RpkiData data = ExportWriter.convert(file, Export.IGNORE_EXPIRES, NOW, text::append)
                .data();
        RpkiData again = Export.read(Files.writeString(directory.resolve("again"), text), Export.IGNORE_EXPIRES)
                .data();
        assertThat(again.changesSince(data, new LibraryVerifier())).isEmpty();
        assertThat(Json.parse(text.toString()).get("roas").items().stream()
                        .map(Json::fields)
                        .map(Object::toString)
                        .map(ExportTest::fieldsSorted))
                .hasSize(19)
                .isSubsetOf(Json.parse(Files.readString(file)).get("roas").items().stream()
                        .map(Json::fields)
                        .map(Object::toString)
                        .map(ExportTest::fieldsSorted)
                        .toList());
    }

    private static Set<String> fieldsSorted(String fields) {
        return Set.of(fields.replaceAll("[{}\"]|AS", "").split(", "));
    }

    @Test
    void aSavedSetOfVersion1Opens() throws IOException {
        Path file = Files.writeString(directory.resolve("rpki"), """
                pathseal-rpki 1 1753005600 7200
                {"roas":[{"asn":4200000000,"prefix":"10.0.0.0/8","maxLength":9}],"aspas":[{"customer_asid":1,"providers":[0]}]}""");
        SavedSet.read(file).write(file);
        SavedSet saved = SavedSet.read(file);
        assertThat(saved.confirmed().plus(saved.lifetime())).isEqualTo(NOW.plusSeconds(7200));
        assertThat(saved.data().vrps().stream())
                .containsExactly(new Vrp(Prefix.parse("10.0.0.0/8"), 9, Asn.parse("4200000000")));
        assertThat(saved.data().aspas().list()).containsExactly(new Aspa(1, List.of(0)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "ASN,Prefix,Max prefix length\nAS2,10.0.0.0/8,8",
                "2026 ROAs, all of them;;\r;;\rMax Length;ASN;IP Prefix\r8;2;10.0.0.0/8\r",
                "sep=;\r\n\"\";\"\"\r\nasn;prefix;maxLength\r\nas2;10.0.0.0/8;\r\n"
            })
    void fortsHeaderAndTitlesAboveOneAreUnderstood(String text) throws IOException {
        assertThat(read(text).data().vrps().stream()).containsExactly(new Vrp(Prefix.parse("10.0.0.0/8"), 8, 2));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "AS1,11.0.0.0/8,8\nASN,IP Prefix,Max Length\nAS2,10.0.0.0/8,8",
                "ASN,Prefix,IP Prefix,Max Length\nAS2,10.0.0.0/8,11.0.0.0/8,8"
            })
    void aRecordAboveTheHeaderOrADoubledColumnIsRefused(String text) {
        assertThatThrownBy(() -> read(text)).isInstanceOf(BadInputException.class);
    }
}
