package org.pathseal.aspa;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Relation;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Routes;

class PathValidatorTest {
    private static final AspaTable TABLE = AspaTable.of(List.of(new Aspa(1, List.of(2, 3)), new Aspa(2, List.of(0))));

    @TestFactory
    Stream<DynamicTest> everyVectorGivesItsResultAndRamps() {
        Json vectors = Json.parse(InputFiles.readText(Requirements.data("aspa/vectors.json"), 1 << 20));
        assertThat(vectors.get("cases").items()).hasSize(38);
        return vectors.get("cases").items().stream()
                .map(vector -> DynamicTest.dynamicTest(vector.get("id").text(), () -> {
                    AspaTable table = AspaTable.of(
                            vectors.get("aspa_sets").get(vector.get("aspa_set").text()).fields().entrySet().stream()
                                    .map(entry -> new Aspa(
                                            Asn.parse(entry.getKey()),
                                            entry.getValue().texts().stream()
                                                    .map(Asn::parse)
                                                    .toList()))
                                    .toList());
                    String path = vector.get("path").items().stream()
                            .map(hop -> hop.isList() ? "{" + String.join(",", hop.texts()) + "}" : hop.text())
                            .collect(Collectors.joining(" "));
                    boolean downstream = vector.get("direction").text().equals("downstream");
                    Relation relation = downstream
                            ? Relation.PROVIDER
                            : vector.get("neighbor_check").isTrue() ? Relation.CUSTOMER : Relation.ROUTE_SERVER;
                    Announcement route = Routes.announcement(
                            "10.0.0.0/8",
                            path,
                            Routes.peer((int) vector.get("neighbor_as").number(), relation));
                    assertThat(new PathValidator(table).judge(route, Recorder.OFF))
                            .isEqualTo(Text.choice(vector.get("expected").text(), Verdict.class));
                    Json ramps = vector.get("ramps");
                    for (String direction :
                            ramps.isNull() ? List.<String>of() : downstream ? List.of("up", "down") : List.of("up")) {
                        assertThat(new PathVerification(table, Recorder.OFF)
                                        .ramp(route.attributes().path().asns(), direction.equals("up")))
                                .isEqualTo(new PathVerification.Ramp(
                                        (int) ramps.get("max_" + direction).number(),
                                        (int) ramps.get("min_" + direction).number()));
                    }
                }));
    }

    @ParameterizedTest
    @CsvSource({
        "CUSTOMER, INVALID",
        "PEER, INVALID",
        "RS_CLIENT, INVALID",
        "ROUTE_SERVER, INVALID",
        "PROVIDER, VALID",
        "SIBLING, VALID",
        "INTERNAL, UNKNOWN"
    })
    void theRelationChoosesTheProcedure(Relation relation, Verdict verdict) {
        assertThat(new PathValidator(TABLE)
                        .judge(Routes.announcement("10.0.0.0/8", "9 2 1", Routes.peer(9, relation)), Recorder.OFF))
                .isEqualTo(verdict);
    }

    @Test
    void theExplanationNamesTheHopAndTheProvidersOnRecord() {
        assertThat(Routes.notes(
                        new PathValidator(TABLE),
                        Routes.announcement("10.0.0.0/8", "9 1", Routes.peer(9, Relation.PEER))))
                .contains("AS1 to AS9: not a provider; on record: AS2, AS3");
    }

    @Test
    void recordsOfOneCustomerMergeAndAsZeroGivesWay() {
        assertThat(TABLE.union(AspaTable.of(List.of(new Aspa(2, List.of(-1, 5)))))
                        .get(2)
                        .providers())
                .containsExactly(5, -1);
    }

    @Test
    void aChangeTouchesOnlyPathsThroughTheCustomer() {
        Validator.Scope scope = PathValidator.change(TABLE, TABLE.union(AspaTable.of(List.of(new Aspa(2, List.of(5))))))
                .orElseThrow()
                .scope();
        assertThat(scope.touches(Routes.attributes("9 2 1"))).isTrue();
        assertThat(scope.touches(Routes.attributes("9 3 1"))).isFalse();
    }
}
