package org.pathseal.bgp.rib;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.pathseal.bgp.policy.Route;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.testing.Routes;

class DecisionTest {
    private static Route route(String address, Relation relation, Attributes attributes) {
        return new Route(Prefix.parse("10.0.0.0/8"), Routes.peer(address, 1, relation, 64500), 0, 1, attributes, 0);
    }

    /** The winner has the higher address, so that it would lose if the step under test did nothing. */
    private static Arguments row(Step step, Attributes winner, Attributes loser) {
        return Arguments.of(
                step, route("192.0.2.20", Relation.PEER, winner), route("192.0.2.10", Relation.PEER, loser));
    }

    static Stream<Arguments> steps() {
        Attributes plain = Routes.attributes("1 2");
        Attributes reflected = plain.with(Attribute.ORIGINATOR_ID, 5);
        Route one = route("192.0.2.10", Relation.PEER, plain);
        return Stream.of(
                row(Step.NOT_STALE, plain, Routes.attributes("1", "llgr-stale").with(Attribute.LOCAL_PREF, 999)),
                row(
                        Step.NEXT_HOP,
                        plain,
                        plain.with(Attribute.LOCAL_PREF, 999)
                                .withNextHop(
                                        NextHop.of(IpAddress.parse("192.0.2.9").mappedToV6()))),
                row(Step.LOCAL_PREF, Routes.attributes("1 2 3").with(Attribute.LOCAL_PREF, -1), plain),
                Arguments.of(Step.OWN_ROUTE, route("192.0.2.20", Relation.LOCAL, Routes.attributes("1 2 3")), one),
                row(
                        Step.PATH_LENGTH,
                        Routes.attributes("1 {2,3,4}").with(Attribute.ORIGIN, new byte[] {2}),
                        Routes.attributes("1 2 3")),
                row(Step.ORIGIN, plain.with(Attribute.MULTI_EXIT_DISC, 9), plain.with(Attribute.ORIGIN, new byte[] {1
                })),
                row(Step.MED, plain, plain.with(Attribute.MULTI_EXIT_DISC, -1)),
                Arguments.of(
                        Step.EXTERNAL,
                        route("192.0.2.20", Relation.PEER, plain),
                        route("192.0.2.10", Relation.CONFEDERATION, plain)),
                Arguments.of(
                        Step.ROUTER_ID,
                        route("192.0.2.10", Relation.PEER, plain.with(Attribute.MULTI_EXIT_DISC, 9)),
                        route("192.0.2.20", Relation.PEER, Routes.attributes("7 2"))),
                row(Step.ROUTER_ID, reflected, plain),
                row(Step.CLUSTER_LIST, reflected, reflected.with(Attribute.CLUSTER_LIST, 7)),
                Arguments.of(
                        Step.PEER_ADDRESS,
                        route("192.0.2.10", Relation.PEER, reflected),
                        route("192.0.2.200", Relation.PEER, reflected)),
                Arguments.of(Step.PATH_ID, one, new Route(one.prefix(), one.peer(), -1, 2, plain, 0)));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("steps")
    void eachStepDecidesInEitherOrder(Step step, Route winner, Route loser) {
        for (List<Route> order : List.of(List.of(winner, loser), List.of(loser, winner))) {
            Map<Route, Step> losses = new HashMap<>();
            assertThat(new Decision(64500, losses::put).best(new ArrayList<>(order)))
                    .isEqualTo(winner);
            assertThat(losses).isEqualTo(Map.of(loser, step));
        }
    }

    @Test
    void medGivesOneWinnerWhateverTheOrder() {
        List<Route> routes = new ArrayList<>(List.of(
                route("192.0.2.10", Relation.PEER, Routes.attributes("1 9").with(Attribute.MULTI_EXIT_DISC, 10)),
                route("192.0.2.20", Relation.PEER, Routes.attributes("2 9")),
                route("192.0.2.30", Relation.PEER, Routes.attributes("1 9").with(Attribute.MULTI_EXIT_DISC, 5))));
        Random random = new Random(1);
        for (int shuffle = 0; shuffle < 30; shuffle++) {
            Collections.shuffle(routes, random);
            assertThat(new Decision(64500).best(new ArrayList<>(routes)).peer().address())
                    .hasToString("192.0.2.20");
        }
    }
}
