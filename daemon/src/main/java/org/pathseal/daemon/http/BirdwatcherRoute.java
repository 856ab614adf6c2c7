package org.pathseal.daemon.http;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Origin;
import org.pathseal.daemon.control.RejectionCommunities;
import org.pathseal.input.Json;
import org.pathseal.rov.OriginValidator;

/** A route in birdwatcher's JSON, whose types Alice-LG relies on. Verdicts and reasons become large communities. */
record BirdwatcherRoute(int serverAsn, boolean hasVrps) {
    private static final int ROV_STATE = 1000;

    /** Alice-LG hides a rejected route whose gateway is not the session's, so the true next hop is only under {@code bgp}. */
    Json of(PathView path) {
        Attributes route = path.attributes();
        Json bgp = Json.object()
                .put(
                        "origin",
                        route.origin() == Origin.INCOMPLETE
                                ? "Incomplete"
                                : route.origin().name())
                .put(
                        "as_path",
                        IntStream.of(route.path().asns())
                                .mapToObj(Integer::toUnsignedString)
                                .toList())
                .put("next_hop", route.nextHop().address())
                .put("local_pref", Integer.toUnsignedString(route.localPref()))
                .put(
                        "communities",
                        Community.Kind.STANDARD.in(route).stream()
                                .map(one -> List.of(one.first() >>> 16, one.first() & 0xffff))
                                .toList())
                .put(
                        "large_communities",
                        largeCommunities(path)
                                .map(one -> IntStream.of(one.first(), one.second(), one.third())
                                        .mapToObj(Integer::toUnsignedLong)
                                        .toList())
                                .toList())
                .put(
                        "ext_communities",
                        Community.Kind.EXTENDED.in(route).stream()
                                .map(BirdwatcherRoute::extended)
                                .toList());
        if (route.has(Attribute.MULTI_EXIT_DISC)) {
            bgp.put("med", Integer.toUnsignedString(route.intValue(Attribute.MULTI_EXIT_DISC, 0)));
        }
        if (route.has(Attribute.ONLY_TO_CUSTOMER)) {
            bgp.put("otc", Integer.toUnsignedString(route.intValue(Attribute.ONLY_TO_CUSTOMER, 0)));
        }
        return Json.object()
                .put("network", path.prefix())
                .put("from_protocol", path.peer().name())
                .put("gateway", path.peer().address())
                .put("learnt_from", path.peer().address())
                .put("interface", "")
                .put("metric", 100)
                .put("primary", path.best())
                .put("age", Birdwatcher.TIME.format(path.since()))
                .put("type", List.of("BGP", "univ"))
                .put("bgp", bgp);
    }

    /** A member's own values of these kinds are left out, or it could pose as valid. */
    private Stream<Community> largeCommunities(PathView path) {
        int state = !hasVrps
                ? 3
                : switch (OriginValidator.CHECK.in(path.verdicts())) {
                    case VALID -> 1;
                    case UNKNOWN -> 2;
                    case INVALID -> 4;
                };
        return Stream.of(
                        Community.Kind.LARGE.in(path.attributes()).stream()
                                .filter(one -> one.first() != serverAsn
                                        || (one.second() != ROV_STATE
                                                && one.second() != RejectionCommunities.FUNCTION)),
                        Stream.of(Community.large(serverAsn, ROV_STATE, state)),
                        Stream.ofNullable(path.rejection()).map(reason -> RejectionCommunities.of(reason, serverAsn)))
                .flatMap(part -> part);
    }

    /** A kind and two decimal numbers. */
    private static List<String> extended(Community community) {
        String[] parts = community.toString().split(":", -1);
        if (parts.length != 3) {
            return List.of(
                    "generic",
                    Integer.toUnsignedString(community.first()),
                    Integer.toUnsignedString(community.second()));
        }
        return List.of(
                parts[0],
                parts[1].contains(".")
                        ? Integer.toUnsignedString(IpAddress.parse(parts[1]).v4Bits())
                        : parts[1],
                parts[2]);
    }
}
