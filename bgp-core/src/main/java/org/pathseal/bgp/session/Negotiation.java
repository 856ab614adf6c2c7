package org.pathseal.bgp.session;

import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.Offer.Feature;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Capability;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.bgp.wire.Open;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.input.Text;

/** Judges a neighbour's OPEN against our settings (RFC 4271 section 6.2) and works out what was agreed. */
final class Negotiation {
    private final SessionSettings settings;
    private final Offer offer;
    private final Open open;

    Negotiation(SessionSettings settings, Open open) {
        this.settings = settings;
        this.offer = settings.offer();
        this.open = open;
    }

    Negotiated agree() throws ProtocolException {
        checkIdentity();
        boolean role = checkRole();
        Set<Family> families = families();
        if (families.isEmpty()) {
            throw unsupported(
                    offer.families().stream().sorted().map(Capability::multiprotocol), "no address family in common");
        }
        Dialect inbound = new Dialect(
                families,
                fourOctetAs(),
                offer.has(Feature.ADD_PATH_RECEIVE) ? addPath(families, 2) : Set.of(),
                offer.has(Feature.BGPSEC_RECEIVE) ? bgpsec(families, true) : Set.of(),
                offer.has(Feature.EXTENDED_NEXT_HOP),
                maxLength(offer.has(Feature.EXTENDED_MESSAGES)));
        Dialect outbound = new Dialect(
                families,
                fourOctetAs(),
                offer.has(Feature.ADD_PATH_SEND) ? addPath(families, 1) : Set.of(),
                offer.has(Feature.BGPSEC_SEND) ? bgpsec(families, false) : Set.of(),
                offer.has(Feature.EXTENDED_NEXT_HOP) && takesV6NextHopForV4(),
                maxLength(offer.has(Feature.EXTENDED_MESSAGES) && open.has(Capability.EXTENDED_MESSAGE)));
        if (settings.requireBgpsec() && !inbound.bgpsec().equals(families)) { // RFC 8205 section 7.1
            throw unsupported(
                    families.stream().map(family -> Capability.bgpsec(family, true)),
                    "BGPsec is required, but "
                            + Objects.requireNonNullElse(bgpsecFailure(), "it does not offer to send it"));
        }
        return new Negotiated(
                Math.min(offer.holdSeconds(), open.holdSeconds()),
                inbound,
                outbound,
                open.has(Capability.ROUTE_REFRESH),
                open.has(Capability.ENHANCED_REFRESH),
                role,
                PeerRestart.read(offer.restart(), open),
                offer.extensions().stream().filter(this::isOffered).toList(),
                open.has(Capability.GRACEFUL_RESTART)
                        && open.has(Capability.LONG_LIVED_RESTART)); // RFC 9494 section 4.1
    }

    /** Others use the experimental codes too, so a value of another length is taken to be theirs. */
    private boolean isOffered(Extension extension) {
        return open.values(extension.capability()).stream()
                .anyMatch(value -> value.length == extension.capabilityOctets());
    }

    /** Why BGPsec is not used although one side wants to sign (RFC 8205 section 7.1), or null. */
    @Nullable
    String bgpsecFailure() {
        List<byte[]> offered = open.values(Capability.BGPSEC);
        if (offered.isEmpty()) {
            return offer.has(Feature.BGPSEC_SEND) ? "it did not offer BGPsec" : null;
        }
        if (!fourOctetAs()) {
            return "4-octet AS numbers were not agreed";
        }
        if (offered.stream().allMatch(value -> (value[0] & 0xf0) != 0)) {
            return "it offers only BGPsec version " + (Bytes.u8(offered.get(0), 0) >> 4);
        }
        if (!open.has(Capability.MULTIPROTOCOL)) {
            return "it offers BGPsec without the multiprotocol capability";
        }
        boolean canSend =
                !offer.has(Feature.BGPSEC_SEND) || bgpsec(families(), false).equals(families());
        return canSend ? null : "it does not offer to receive BGPsec in every family";
    }

    private void checkIdentity() throws ProtocolException {
        boolean expected = settings.asn() == SessionSettings.ANY_EXTERNAL_AS
                ? open.asn() != 0 && open.asn() != Asn.TRANS && open.asn() != offer.asn()
                : open.asn() == settings.asn();
        if (!expected) {
            throw new ProtocolException(Notification.BAD_PEER_AS, "it names " + Asn.format(open.asn()));
        }
        if (open.holdSeconds() == 1 || open.holdSeconds() == 2) {
            throw new ProtocolException(Notification.BAD_HOLD_TIME, "it asks for " + open.holdSeconds() + " s");
        }
        // RFC 6286 section 2.2
        if (open.routerId() == 0 || (open.routerId() == offer.routerId() && offer.relation() == Relation.INTERNAL)) {
            throw new ProtocolException(Notification.BAD_IDENTIFIER, "it names " + IpAddress.v4(open.routerId()));
        }
    }

    /** RFC 9234 section 4.2. */
    private boolean checkRole() throws ProtocolException {
        if (!offer.sendsRole()) {
            return false;
        }
        int ours = Offer.role(offer.relation());
        int wanted = offer.relation() == Relation.PEER ? ours : 3 - ours;
        List<byte[]> roles = open.values(Capability.ROLE);
        if (roles.isEmpty() ? settings.strictRole() : roles.stream().anyMatch(role -> role[0] != wanted)) {
            throw new ProtocolException(
                    Notification.ROLE_MISMATCH, "it does not confirm that it is our " + Text.label(offer.relation()));
        }
        return !roles.isEmpty();
    }

    private boolean fourOctetAs() {
        return offer.has(Feature.FOUR_OCTET_AS) && open.has(Capability.FOUR_OCTET_AS);
    }

    private Set<Family> families() {
        List<byte[]> offered = open.values(Capability.MULTIPROTOCOL);
        // A speaker without the capability carries IPv4 alone.
        return select(
                offer.families(),
                family -> offered.isEmpty()
                        ? family == Family.IPV4
                        : offered.stream()
                                .anyMatch(value -> Family.of(Bytes.u16(value, 0), Bytes.u8(value, 3)) == family));
    }

    private Set<Family> addPath(Set<Family> families, int direction) {
        Set<Family> agreed = EnumSet.noneOf(Family.class);
        for (byte[] value : open.values(Capability.ADD_PATH)) {
            for (int at = 0; at < value.length; at += 4) {
                Family family = Family.of(Bytes.u16(value, at), Bytes.u8(value, at + 2));
                if (value[at + 3] < 1 || value[at + 3] > 3) {
                    return Set.of(); // RFC 7911 section 4: the whole capability is ignored
                }
                if (family != null && families.contains(family) && (value[at + 3] & direction) != 0) {
                    agreed.add(family);
                }
            }
        }
        return agreed;
    }

    /** RFC 8205 section 2.2. */
    private Set<Family> bgpsec(Set<Family> families, boolean itSends) {
        if (!fourOctetAs() || !open.has(Capability.MULTIPROTOCOL)) {
            return Set.of();
        }
        return select(
                families,
                family -> open.values(Capability.BGPSEC).stream()
                        .anyMatch(value ->
                                (value[0] & 0xf8) == (itSends ? 0x08 : 0) && Bytes.u16(value, 1) == family.afi()));
    }

    private boolean takesV6NextHopForV4() {
        for (byte[] value : open.values(Capability.EXTENDED_NEXT_HOP)) {
            for (int at = 0; at < value.length; at += 6) {
                if (Family.of(Bytes.u16(value, at), Bytes.u16(value, at + 2)) == Family.IPV4
                        && Bytes.u16(value, at + 4) == Family.IPV6.afi()) {
                    return true;
                }
            }
        }
        return false;
    }

    private static Set<Family> select(Set<Family> families, Predicate<Family> wanted) {
        return families.stream().filter(wanted).collect(Collectors.toCollection(() -> EnumSet.noneOf(Family.class)));
    }

    private static int maxLength(boolean extended) {
        return extended ? Messages.MAX_EXTENDED_LENGTH : Messages.MAX_LENGTH;
    }

    private static ProtocolException unsupported(Stream<Capability> missing, String cause) {
        ByteSink data = new ByteSink();
        missing.forEach(capability -> capability.writeTo(data));
        return new ProtocolException(Notification.UNSUPPORTED_CAPABILITY.with(data.toBytes()), cause);
    }
}
