package org.pathseal.daemon.config;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.pathseal.bgp.policy.ExportPolicy;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.NeighborPolicy;
import org.pathseal.bgp.policy.Safeguards;
import org.pathseal.bgp.policy.Screening;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Relation;
import org.pathseal.input.Text;
import org.pathseal.rov.OriginValidator;

/** Reads what a neighbour may send and is sent. */
final class NeighborPolicyReader {
    private final NeighborReader entry;
    private final String name;
    private final Node node;
    private final SessionSettings session;
    private final Relation relation;
    private final Neighborhood neighborhood;
    private final NeighborReader.Context context;

    NeighborPolicyReader(
            NeighborReader entry,
            Node node,
            SessionSettings session,
            Neighborhood neighborhood,
            NeighborReader.Context context) {
        this.entry = entry;
        this.name = session.name();
        this.node = node;
        this.session = session;
        this.relation = session.offer().relation();
        this.neighborhood = neighborhood;
        this.context = context;
    }

    /** The interior attributes are those that routes from inside the AS lose when they leave it. */
    NeighborPolicy policy(List<Integer> interiorAttributes) {
        Map<Family, Integer> limits = new EnumMap<>(Family.class);
        for (Family family : Family.ALL) {
            Optional.of(node.get("prefix-limit." + Text.label(family)))
                    .filter(limit -> !limit.isOff())
                    .map(limit -> limit.number(0, Integer.MAX_VALUE))
                    .filter(limit -> limit > 0)
                    .ifPresent(limit -> limits.put(family, limit));
        }
        return new NeighborPolicy(
                name,
                imports(node.get("import")),
                exports(node.get("export"), interiorAttributes),
                limits,
                node.get("bgpsec.defer").flag());
    }

    private ImportPolicy imports(Node section) {
        boolean member = relation == Relation.RS_CLIENT;
        boolean checksNextHop = section.get("check-next-hop").flag(member);
        Screening screening = new Screening(
                context.router(),
                node.get("allow-own-as").number(0, 255),
                section.get("check-first-as").flag(member) && relation.isExternal(),
                checksNextHop ? neighborhood.addressesOfItsAs(session) : Set.of(),
                entry.hasRole(),
                node.get("bgpsec.allow-pcount-zero").flag(relation == Relation.ROUTE_SERVER),
                neighborhood.knownTo(
                        session,
                        relation.isExternal() ? nextHops(node.get("next-hop")).values() : List.of(),
                        checksNextHop,
                        section.get("allow-own-next-hop").flag()),
                section.get("allow-as-set").flag(),
                section.get("allow-unroutable").flag());

        return new ImportPolicy(
                screening,
                context.admissions().admission(node),
                context.tags().all(),
                section.get("tags").isSet()
                        ? context.tags().believed(section.get("tags"), session.asn())
                        : relation == Relation.INTERNAL ? context.tags().standard() : List.of(),
                StrippedAttributes.onImport(
                        section,
                        relation.isExternal() ? StrippedAttributes.riskyExcept(entry.passedAttributes()) : List.of()),
                context.policies().rulesFor(name, section.get("policy")),
                Tags.POLICY_CHECKS.stream()
                        .map(check -> new ImportPolicy.Enforcement(
                                check, section.get(check.name()).choice(ImportPolicy.Treatment.class)))
                        .toList(),
                node.get("graceful-shutdown.obey").flag(),
                node.get("graceful-shutdown.drain").flag(),
                List.of(),
                section.get("keep-informational").flag(!relation.isExternal())
                        ? List.of()
                        : Tags.informational(context.router()));
    }

    private ExportPolicy exports(Node section, List<Integer> interiorAttributes) {
        boolean self = node.get("next-hop-self").flag();
        boolean keep = node.get("next-hop-keep").flag();
        if (self && keep) {
            throw entry.error("next-hop-keep", "contradicts next-hop-self");
        }
        boolean reflectorClient = node.get("reflector-client").flag();
        if (reflectorClient
                && relation != Relation.INTERNAL
                && node.get("reflector-client").isOwn()) {
            throw entry.error("reflector-client", "is only for neighbors in our own AS");
        }

        List<StateTag> usualTags =
                relation == Relation.INTERNAL ? context.tags().standard() : List.of();
        return new ExportPolicy(
                context.router(),
                relation,
                reflectorClient && relation == Relation.INTERNAL,
                self
                        ? ExportPolicy.NextHopMode.SELF
                        : keep ? ExportPolicy.NextHopMode.UNCHANGED : ExportPolicy.NextHopMode.AUTO,
                nextHops(node.get("next-hop")),
                node.get("remove-private-as").flag(),
                section.get("obey-no-export").flag(),
                entry.hasRole(),
                node.get("blackhole.send").flag(),
                node.get("graceful-shutdown.drain").flag(),
                context.actions(),
                StrippedAttributes.named(section),
                context.policies().rulesFor(name, section.get("policy")),
                new ExportPolicy.Selection(section.get("mode").choice(ExportPolicy.Mode.class), OriginValidator.CHECK),
                section.get("tags").isSet()
                        ? Tags.choose(section.get("tags"), context.tags().all())
                        : usualTags,
                context.signer(),
                new Safeguards(
                        section.get("runner-up").flag(relation == Relation.RS_CLIENT),
                        relation.isExternal() ? neighborhood.linkOf(session) : List.of(),
                        relation.isExternal() ? interiorAttributes : List.of(),
                        section.get("allow-unusable-next-hop").flag(),
                        section.get("remove-peer-as").flag()));
    }

    static Map<Family, IpAddress> nextHops(Node byFamily) {
        Map<Family, IpAddress> nextHops = new EnumMap<>(Family.class);
        for (Family family : Family.ALL) {
            byFamily.get(Text.label(family))
                    .optional(text -> NeighborReader.host(text, family))
                    .ifPresent(address -> nextHops.put(family, address));
        }
        return nextHops;
    }
}
