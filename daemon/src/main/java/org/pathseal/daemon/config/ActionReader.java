package org.pathseal.daemon.config;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.pathseal.bgp.policy.ActionCommunities;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Router;

/** Reads the 2-octet numbers that stand for 4-octet ASes in standard action communities. */
final class ActionReader {
    private static final int FIRST_PRIVATE = 64512;
    private static final int LAST_PRIVATE = 65534;

    private ActionReader() {}

    static ActionCommunities read(Node routerNode, Router router, Collection<Node> neighbors) {
        int serverAsn = router.publicAsn();
        Node own = routerNode.get("community-asn");
        if (own.isSet() && Asn.fitsTwoOctets(serverAsn)) {
            throw own.error("is only for a route server with a 4-octet AS");
        }
        int shortAsn = own.isSet() ? own.number(1, LAST_PRIVATE) : Asn.fitsTwoOctets(serverAsn) ? serverAsn : 0;
        Set<Integer> taken = neighbors.stream().map(ActionReader::asn).collect(Collectors.toSet());
        if (own.isSet() && taken.contains(shortAsn)) {
            throw own.error(shortAsn + " is a neighbor's AS");
        }
        Map<Integer, Integer> aliases = new HashMap<>();
        for (Node neighbor : neighbors) {
            Node given = neighbor.get("community-asn");
            if (given.isSet()) {
                int alias = given.number(FIRST_PRIVATE, LAST_PRIVATE);
                int asn = asn(neighbor);
                if (Asn.fitsTwoOctets(asn)) {
                    throw given.error("is only for a neighbor with a 4-octet AS");
                }
                if (alias == shortAsn || taken.contains(alias) || aliases.computeIfAbsent(alias, key -> asn) != asn) {
                    throw given.error(alias + " already stands for another AS");
                }
            }
        }
        return new ActionCommunities(serverAsn, shortAsn, Map.copyOf(aliases));
    }

    private static int asn(Node neighbor) {
        return neighbor.get("asn").as(text -> text.equalsIgnoreCase("any") ? 0 : Asn.parse(text));
    }
}
