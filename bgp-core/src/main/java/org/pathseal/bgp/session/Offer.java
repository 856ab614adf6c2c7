package org.pathseal.bgp.session;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Capability;
import org.pathseal.bgp.wire.Open;

/** Everything that goes into our OPEN. A session is reset when its offer changes. */
public record Offer(
        int asn,
        int publicAsn,
        int routerId,
        int holdSeconds,
        Relation relation,
        Set<Family> families,
        Set<Feature> features,
        Restart restart,
        List<Extension> extensions) {
    /** The capabilities that are either offered or not. */
    public enum Feature {
        FOUR_OCTET_AS,
        EXTENDED_MESSAGES,
        EXTENDED_NEXT_HOP,
        /** Not a capability: the OPEN has the form of RFC 9072 although it is short enough without. */
        EXTENDED_PARAMETERS,
        ROLE,
        ADD_PATH_SEND,
        ADD_PATH_RECEIVE,
        BGPSEC_SEND,
        BGPSEC_RECEIVE
    }

    /**
     * Graceful restart (RFC 4724).
     *
     * @param longLivedSeconds what we ask for and the most that we grant (RFC 9494); 0 is off
     */
    public record Restart(Mode mode, int seconds, int longLivedSeconds) {
        public static final Restart OFF = new Restart(Mode.OFF, 0, 0);
    }

    /** Whose routes outlive a restart: nobody's, the neighbour's, or ours too. */
    public enum Mode {
        OFF,
        HELPER,
        FULL
    }

    static final int RESTARTED = 0x8000;
    static final int GRACEFUL_NOTIFICATION = 0x4000;
    static final int FORWARDING_KEPT = 0x80;

    /** Without extensions. */
    public Offer(
            int asn,
            int publicAsn,
            int routerId,
            int holdSeconds,
            Relation relation,
            Set<Family> families,
            Set<Feature> features,
            Restart restart) {
        this(asn, publicAsn, routerId, holdSeconds, relation, families, features, restart, List.of());
    }

    public boolean has(Feature feature) {
        return features.contains(feature);
    }

    /** Our role towards a neighbour of this relation (RFC 9234 section 4.1), or -1 if there is none. */
    static int role(Relation relation) {
        return switch (relation) {
            case CUSTOMER -> 0;
            case RS_CLIENT -> 1;
            case ROUTE_SERVER -> 2;
            case PROVIDER -> 3;
            case PEER -> 4;
            default -> -1;
        };
    }

    boolean sendsRole() {
        return has(Feature.ROLE) && role(relation) >= 0;
    }

    Open toOpen(boolean restarted) {
        List<Family> ordered = families.stream().sorted().toList();
        List<Capability> all = new ArrayList<>();
        ordered.forEach(family -> all.add(Capability.multiprotocol(family)));
        all.add(Capability.flag(Capability.ROUTE_REFRESH));
        all.add(Capability.flag(Capability.ENHANCED_REFRESH));
        if (has(Feature.FOUR_OCTET_AS)) {
            all.add(new Capability(Capability.FOUR_OCTET_AS, Bytes.ofInt(asn)));
        }
        if (has(Feature.EXTENDED_MESSAGES)) {
            all.add(Capability.flag(Capability.EXTENDED_MESSAGE));
        }
        if (has(Feature.EXTENDED_NEXT_HOP) && families.contains(Family.IPV4)) {
            all.add(Capability.of(
                    Capability.EXTENDED_NEXT_HOP,
                    new ByteSink().u16(Family.IPV4.afi()).u16(Family.UNICAST).u16(Family.IPV6.afi())));
        }
        if (sendsRole()) {
            all.add(Capability.of(Capability.ROLE, new ByteSink().u8(role(relation))));
        }
        int addPath = (has(Feature.ADD_PATH_RECEIVE) ? 1 : 0) | (has(Feature.ADD_PATH_SEND) ? 2 : 0);
        if (addPath != 0) {
            ByteSink value = new ByteSink();
            ordered.forEach(family -> value.u16(family.afi()).u8(Family.UNICAST).u8(addPath));
            all.add(Capability.of(Capability.ADD_PATH, value));
        }
        for (Family family : ordered) {
            if (has(Feature.BGPSEC_RECEIVE)) {
                all.add(Capability.bgpsec(family, false));
            }
            if (has(Feature.BGPSEC_SEND)) {
                all.add(Capability.bgpsec(family, true));
            }
        }
        if (restart.mode() != Mode.OFF) {
            addRestart(all, restart.mode() == Mode.FULL ? ordered : List.of(), restarted);
        }
        extensions.forEach(
                extension -> all.add(new Capability(extension.capability(), new byte[extension.capabilityOctets()])));
        return new Open(asn, holdSeconds, routerId, all);
    }

    /** We forward no packets, so a restart of ours never loses forwarding state. */
    private void addRestart(List<Capability> all, List<Family> kept, boolean restarted) {
        ByteSink graceful = new ByteSink().u16((restarted ? RESTARTED : 0) | GRACEFUL_NOTIFICATION | restart.seconds());
        ByteSink longLived = new ByteSink();
        for (Family family : kept) {
            graceful.u16(family.afi()).u8(Family.UNICAST).u8(FORWARDING_KEPT);
            longLived.u16(family.afi()).u8(Family.UNICAST).i32(FORWARDING_KEPT << 24 | restart.longLivedSeconds());
        }
        all.add(Capability.of(Capability.GRACEFUL_RESTART, graceful));
        if (restart.longLivedSeconds() > 0) {
            all.add(Capability.of(Capability.LONG_LIVED_RESTART, longLived));
        }
    }
}
