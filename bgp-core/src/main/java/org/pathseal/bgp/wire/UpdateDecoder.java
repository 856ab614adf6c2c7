package org.pathseal.bgp.wire;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.input.BadInputException;
import org.pathseal.input.internal.Plural;

/** Reads UPDATE messages, with the error handling of RFC 7606. One thread uses an instance. */
public final class UpdateDecoder {
    /** One octet of pCount becomes up to a thousand of AS_PATH. This lets one hop use all of it, but not every hop. */
    private static final int MAX_SIGNED_PREPENDS = 255;

    private final AttributeList list;
    /** A neighbour nearly always repeats its next hop, so its routes can share the object. */
    private NextHop lastNextHop = NextHop.SELF;

    public UpdateDecoder() {
        this(new AttributeList(false));
    }

    private UpdateDecoder(AttributeList list) {
        this.list = list;
    }

    /** For dumps, which are to be shown as they are: a path with AS 0 is kept. */
    public static UpdateDecoder forArchives() {
        return new UpdateDecoder(new AttributeList(true));
    }

    /**
     * Decodes the message at this offset, whose header is already checked.
     *
     * @throws ProtocolException if the fault costs the session
     */
    public Update decode(byte[] bytes, int at, Dialect dialect, Relation relation) throws ProtocolException {
        int end = at + Messages.length(bytes, at);
        int withdrawnStart = at + Messages.HEADER + 2;
        int withdrawnEnd = withdrawnStart + Bytes.u16(bytes, withdrawnStart - 2);
        int listEnd = withdrawnEnd + 2 > end ? end + 1 : withdrawnEnd + 2 + Bytes.u16(bytes, withdrawnEnd);
        if (listEnd > end) {
            throw new ProtocolException(Notification.MALFORMED_ATTRIBUTE_LIST, "a length field overruns the message");
        }
        list.read(bytes, withdrawnEnd + 2, listEnd, dialect, relation);
        List<Nlri> withdrawn =
                join(plainNlri(bytes, withdrawnStart, withdrawnEnd, dialect), unreachable(bytes, dialect));
        List<Nlri> plain = plainNlri(bytes, listEnd, end, dialect);
        Family family = familyOf(Attribute.MP_REACH_NLRI, bytes, dialect);
        NextHop multiprotocolHop = NextHop.SELF;
        List<Nlri> multiprotocol = List.of();
        if (family != null) {
            int hopAt = list.start(Attribute.MP_REACH_NLRI) + 3;
            multiprotocolHop = multiprotocolNextHop(bytes, hopAt, family, dialect);
            multiprotocol = nlriIn(Attribute.MP_REACH_NLRI, bytes, hopAt + 2 + Bytes.u8(bytes, hopAt), family, dialect);
        }
        if (plain.isEmpty() && multiprotocol.isEmpty()) {
            if (list.isWithdrawn() && listEnd == end && !list.has(Attribute.MP_REACH_NLRI)) { // RFC 7606 section 5.2
                throw new ProtocolException(
                        Notification.MALFORMED_ATTRIBUTE_LIST, list.fault() + ", and no routes were found");
            }
            return new Update(withdrawn, List.of(), List.of(), list.fault());
        }
        NextHop plainHop = plain.isEmpty() ? NextHop.SELF : plainNextHop(bytes);
        boolean mayBeSigned = family != null && dialect.bgpsec().contains(family);
        if (list.has(Attribute.BGPSEC_PATH) && mayBeSigned && (!plain.isEmpty() || multiprotocol.size() != 1)) {
            list.withdraw("a signed UPDATE must carry one prefix, in MP_REACH_NLRI"); // RFC 8205 section 4.1
        }
        Attributes attributes =
                attributes(plain.isEmpty() ? multiprotocolHop : plainHop, dialect, relation, mayBeSigned);
        if (attributes == null) {
            return new Update(withdrawn, List.of(), join(plain, multiprotocol), list.fault());
        }
        List<Update.Reach> announced = plain.isEmpty() || multiprotocol.isEmpty()
                ? List.of(new Update.Reach(attributes, join(plain, multiprotocol)))
                : List.of(
                        new Update.Reach(attributes, plain),
                        new Update.Reach(attributes.withNextHop(multiprotocolHop), multiprotocol));
        return new Update(withdrawn, announced, List.of(), list.fault());
    }

    private @Nullable Attributes attributes(NextHop nextHop, Dialect dialect, Relation relation, boolean mayBeSigned) {
        if (!list.has(Attribute.ORIGIN)) {
            list.withdraw("ORIGIN is missing");
        }
        if (list.isWithdrawn()) {
            return null;
        }
        try {
            Attributes attributes = new Attributes(list.normalized(), nextHop);
            if (list.has(Attribute.BGPSEC_PATH)) {
                attributes = withRebuiltPath(attributes, mayBeSigned);
            } else if (!list.has(Attribute.AS_PATH)) {
                // RFC 8205 section 4.4: between BGPsec routers of one AS, no path at all is the empty path.
                require(mayBeSigned && relation == Relation.INTERNAL, "AS_PATH is missing");
                attributes = attributes.withPath(AsPath.EMPTY);
            } else if (!dialect.fourOctetAs()) {
                attributes = TwoOctetAs.widen(attributes);
            }
            AsPath path = attributes.path(); // RFC 5065 section 5
            require(!relation.isExternal() || !path.hasConfederation(), "the path has a confederation segment");
            require(
                    relation != Relation.CONFEDERATION || path.startsWith(AsPath.CONFED_SEQUENCE),
                    "the path does not start with AS_CONFED_SEQUENCE");
            return attributes;
        } catch (BadInputException | Attribute.TooLongException e) {
            list.withdraw(String.valueOf(e.getMessage()));
            return null;
        }
    }

    private Attributes withRebuiltPath(Attributes attributes, boolean negotiated) {
        require(negotiated, "BGPSEC_PATH was not negotiated");
        require(!list.has(Attribute.AS_PATH), "BGPSEC_PATH comes with an AS_PATH");
        SecurePath path;
        try {
            path = requireNonNull(attributes.securePath());
        } catch (BadInputException e) {
            throw e.at("BGPSEC_PATH is malformed");
        }
        int prepends = 0;
        for (SecurePath.Hop hop : path.hops()) {
            require(hop.asn() != 0, "BGPSEC_PATH holds AS 0");
            prepends += Math.max(0, hop.pCount() - 1);
        }
        require(
                prepends <= MAX_SIGNED_PREPENDS,
                "the pCounts of BGPSEC_PATH ask for more than the limit of " + MAX_SIGNED_PREPENDS + " prepends");
        return attributes.withPath(path.toAsPath());
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw new BadInputException(otherwise);
        }
    }

    private List<Nlri> plainNlri(byte[] bytes, int from, int to, Dialect dialect) throws ProtocolException {
        List<Nlri> nlri = Nlri.readAll(Family.IPV4, dialect.addPath().contains(Family.IPV4), bytes, from, to);
        if (nlri == null) {
            throw new ProtocolException(Notification.INVALID_NETWORK, "a prefix is malformed");
        }
        if (!nlri.isEmpty() && !dialect.families().contains(Family.IPV4)) {
            list.discard("IPv4 was not negotiated");
            return List.of();
        }
        return nlri;
    }

    private List<Nlri> unreachable(byte[] bytes, Dialect dialect) throws ProtocolException {
        Family family = familyOf(Attribute.MP_UNREACH_NLRI, bytes, dialect);
        return family == null
                ? List.of()
                : nlriIn(Attribute.MP_UNREACH_NLRI, bytes, list.start(Attribute.MP_UNREACH_NLRI) + 3, family, dialect);
    }

    private @Nullable Family familyOf(Attribute attribute, byte[] bytes, Dialect dialect) {
        if (!list.has(attribute)) {
            return null;
        }
        int afi = Bytes.u16(bytes, list.start(attribute));
        int safi = Bytes.u8(bytes, list.start(attribute) + 2);
        Family family = Family.of(afi, safi);
        if (family == null || !dialect.families().contains(family)) {
            list.discard("AFI " + afi + " SAFI " + safi + " was not negotiated");
            return null;
        }
        return family;
    }

    private List<Nlri> nlriIn(Attribute attribute, byte[] bytes, int from, Family family, Dialect dialect)
            throws ProtocolException {
        List<Nlri> nlri = Nlri.readAll(family, dialect.addPath().contains(family), bytes, from, list.end(attribute));
        if (nlri == null) {
            throw list.malformed(attribute, "holds a malformed prefix");
        }
        return nlri;
    }

    private NextHop plainNextHop(byte[] bytes) {
        if (!list.has(Attribute.NEXT_HOP)) {
            list.withdraw("NEXT_HOP is missing or malformed");
            return NextHop.SELF;
        }
        return checked(IpAddress.read(Family.IPV4, bytes, list.start(Attribute.NEXT_HOP)), null);
    }

    private NextHop multiprotocolNextHop(byte[] bytes, int lengthAt, Family family, Dialect dialect)
            throws ProtocolException {
        int length = Bytes.u8(bytes, lengthAt);
        if (length == 4 && family == Family.IPV4) {
            return checked(IpAddress.read(Family.IPV4, bytes, lengthAt + 1), null);
        }
        if ((length != 16 && length != 32) || (family == Family.IPV4 && !dialect.extendedNextHop())) {
            throw list.malformed(
                    Attribute.MP_REACH_NLRI, "has a next hop of " + Plural.of(length, "octet")); // section 7.11
        }
        IpAddress global = IpAddress.read(Family.IPV6, bytes, lengthAt + 1);
        IpAddress second = length == 32 ? IpAddress.read(Family.IPV6, bytes, lengthAt + 17) : null;
        // Routers fill the second half with zeros or a copy of the first, which others refuse if we pass it on.
        IpAddress linkLocal = second != null && second.isLinkLocal() ? second : null;
        return checked(global.isUnspecified() && linkLocal != null ? linkLocal : global, linkLocal);
    }

    private NextHop checked(IpAddress address, @Nullable IpAddress linkLocal) {
        if (!address.unmapped().isHost()) {
            list.withdraw("the next hop " + address + " is not a host address");
        }
        NextHop nextHop = new NextHop(address, linkLocal);
        if (!nextHop.equals(lastNextHop)) {
            lastNextHop = nextHop;
        }
        return lastNextHop;
    }

    private static List<Nlri> join(List<Nlri> first, List<Nlri> second) {
        if (first.isEmpty() || second.isEmpty()) {
            return first.isEmpty() ? second : first;
        }
        return Stream.concat(first.stream(), second.stream()).toList();
    }
}
