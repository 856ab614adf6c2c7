package org.pathseal.rtr.files;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.testing.Requirements;

class SlurmTest {
    @TempDir
    Path directory;

    private static Vrp vrp(String prefix, int asn) {
        return new Vrp(Prefix.parse(prefix), Prefix.parse(prefix).length(), asn);
    }

    private static RouterKey key(int asn, String ski) {
        return new RouterKey(asn, ski.getBytes(UTF_8), new byte[1]);
    }

    @Test
    void filtersRemoveWhatTheyCoverAndNoAssertion() {
        RouterKey kept = key(64498, "deadbeatdeadbeatdead");
        RpkiData data = new RpkiData(
                VrpTable.of(List.of(
                        vrp("192.0.2.128/25", 1),
                        vrp("192.0.2.0/23", 1),
                        vrp("10.0.0.0/8", 64496),
                        vrp("198.51.100.0/24", 64497),
                        vrp("198.51.100.0/24", 64498))),
                AspaTable.of(List.of(new Aspa(64496, List.of(1)), new Aspa(2, List.of(1)))),
                KeyTable.of(List.of(
                        key(64496, "x".repeat(20)),
                        key(1, "12345678901234567890"),
                        key(64497, "deadbeatdeadbeatdead"),
                        kept)));
        RpkiData result = Slurm.apply(List.of(Slurm.read(Requirements.data("slurm/v2.json"))), data);
        assertThat(result.vrps().stream())
                .containsExactlyInAnyOrder(
                        vrp("192.0.2.0/23", 1),
                        vrp("198.51.100.0/24", 64498),
                        vrp("198.51.100.0/24", 64496),
                        new Vrp(Prefix.parse("2001:db8::/32"), 48, 64496));
        assertThat(result.aspas().list())
                .containsExactlyInAnyOrder(new Aspa(2, List.of(1)), new Aspa(64496, List.of(64497, 64498)));
        assertThat(result.keys().list()).hasSize(2).contains(kept);
        assertThat(Slurm.read(Requirements.data("slurm/v1.json")).filterCount()).isEqualTo(6);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "3 | {} | slurmVersion '3' is neither 1 nor 2",
                "1 | {\"aspaFilters\": []} | needs slurmVersion 2",
                "1 | {\"prefixFilters\": [{\"comment\": \"all\"}]} | entry 1 of \"prefixFilters\": it needs prefix or asn",
                "1 | {\"prefixFilters\": [{\"asn\": 1, \"prefx\": \"10.0.0.0/8\"}]} | 'prefx'"
            })
    void aFileThatWouldFilterOtherThanMeantIsRefused(int version, String filters, String message) throws IOException {
        Path file = Files.writeString(
                directory.resolve("local.json"),
                "{\"slurmVersion\": %s, \"validationOutputFilters\": %s, \"locallyAddedAssertions\": {}}"
                        .formatted(version, filters));
        assertThatThrownBy(() -> Slurm.read(file))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message);
    }

    @Test
    void filesThatOverlapAreRefusedButARolloverIsNot() throws IOException {
        Path first = Requirements.data("slurm/v1.json");
        Path inside = Files.writeString(directory.resolve("inside.json"), """
                {"slurmVersion": 1, "validationOutputFilters": {}, "locallyAddedAssertions": {"prefixAssertions": [{"asn": 1, "prefix": "192.0.2.128/25"}]}}""");
        Path old = Files.writeString(directory.resolve("old.json"), Slurm.asserting(key(64496, "o".repeat(20))));
        Path next = Files.writeString(directory.resolve("next.json"), Slurm.asserting(key(64496, "n".repeat(20))));
        BiConsumer<Path, Path> together = (a, b) -> SlurmOverlap.refuse(Map.of(a, Slurm.read(a), b, Slurm.read(b)));
        assertThatThrownBy(() -> together.accept(first, inside)).hasMessageContaining("192.0.2.128/25");
        assertThatThrownBy(() -> together.accept(first, old)).hasMessageContaining("the router keys of AS64496");
        together.accept(old, next);
    }
}
