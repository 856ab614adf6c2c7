package org.pathseal.bgp.pipeline;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToIntFunction;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Session;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;

/**
 * The tables' counts at one moment.
 *
 * @param holds why new sessions are sent nothing yet
 * @param jobs long walks in progress, such as revalidation
 */
public record Census(Map<Family, Totals> families, Map<IpAddress, Counts> neighbors, List<String> holds, int jobs) {
    /** One family's table. */
    public record Totals(int prefixes, int paths, int unverified, int attributeSets, int exportGroups) {}

    /**
     * One neighbour's routes, in both families unless a field is by family.
     *
     * @param rejected by reason code
     */
    public record Counts(
            int received,
            int accepted,
            int stale,
            int sent,
            long updates,
            long malformed,
            boolean lagging,
            Map<String, Integer> rejected,
            Map<Family, Integer> receivedByFamily) {
        public static final Counts NONE = new Counts(0, 0, 0, 0, 0, 0, false, Map.of(), Map.of());
    }

    public Counts of(IpAddress address) {
        return neighbors.getOrDefault(address, Counts.NONE);
    }

    static Census take(Engine engine) {
        Map<Family, Totals> families = new EnumMap<>(Family.class);
        for (Family family : Family.ALL) {
            Table table = engine.table(family);
            table.exporter().flush();
            Rib rib = table.rib();
            families.put(
                    family,
                    new Totals(
                            rib.prefixCount(),
                            rib.pathCount(),
                            rib.unverified().size(),
                            rib.attributeSetCount(),
                            table.exporter().groupCount()));
        }
        Map<IpAddress, Counts> neighbors = new HashMap<>();
        engine.importer().inbounds().forEach((address, from) -> neighbors.put(address, count(engine, from)));
        return new Census(families, neighbors, engine.holds().all(), engine.jobCount());
    }

    private static Counts count(Engine engine, Inbound from) {
        ToIntFunction<ToIntFunction<Family>> sum =
                each -> Family.ALL.stream().mapToInt(each).sum();
        Session session = from.session;
        Map<String, Integer> rejected = new TreeMap<>();
        Map<Family, Integer> receivedByFamily = new EnumMap<>(Family.class);
        for (Family family : Family.ALL) {
            from.source(family).rejected().forEach((code, count) -> rejected.merge(code, count, Integer::sum));
            receivedByFamily.put(family, from.source(family).received());
        }
        return new Counts(
                sum.applyAsInt(family -> from.source(family).received()),
                sum.applyAsInt(family -> from.source(family).accepted()),
                sum.applyAsInt(family ->
                        from.source(family).received() - from.source(family).fresh()),
                session == null
                        ? 0
                        : sum.applyAsInt(
                                family -> engine.table(family).exporter().sent(session)),
                from.updates,
                from.malformed,
                session != null
                        && Family.ALL.stream()
                                .anyMatch(family ->
                                        engine.table(family).exporter().isLagging(session)),
                rejected,
                receivedByFamily);
    }
}
