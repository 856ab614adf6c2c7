package org.pathseal.bgp.wire;

import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;

/**
 * An UPDATE with everything encoded but its prefixes. It is made once and then serves any number of prefixes and
 * sessions. Routes go in one field only, and multiprotocol attributes come first (RFC 7606 section 5.1).
 */
public final class UpdateTemplate {
    private static final int FIXED = Messages.HEADER + 4;

    private final Family family;
    private final boolean addPath;
    private final int maxLength;
    private final boolean withdraws;
    private final boolean onePrefixEach;
    /** The multiprotocol attribute's value up to its prefixes; empty where plain IPv4 fields are used. */
    private final byte[] multiprotocolHead;

    private final byte[] attributes;

    private UpdateTemplate(Family family, Dialect dialect, boolean signed, byte[] head, byte @Nullable [] attributes) {
        this.family = family;
        this.addPath = dialect.addPath().contains(family);
        this.maxLength = dialect.maxLength();
        this.withdraws = attributes == null;
        this.onePrefixEach = signed;
        this.multiprotocolHead = head;
        this.attributes = attributes == null ? Bytes.EMPTY : attributes;
    }

    public static UpdateTemplate withdrawing(Family family, Dialect dialect) {
        byte[] head = family == Family.IPV4
                ? Bytes.EMPTY
                : new ByteSink().u16(family.afi()).u8(Family.UNICAST).toBytes();
        return new UpdateTemplate(family, dialect, false, head, null);
    }

    /** Of a signed route, the BGPsec_PATH goes out if the dialect has BGPsec, and otherwise the AS_PATH. */
    public static UpdateTemplate announcing(Family family, Attributes route, Dialect dialect) {
        boolean signed = route.has(Attribute.BGPSEC_PATH) && dialect.bgpsec().contains(family);
        Attributes sent = route.without(signed ? Attribute.AS_PATH : Attribute.BGPSEC_PATH);
        if (!dialect.fourOctetAs()) {
            sent = TwoOctetAs.narrow(sent);
        }
        IpAddress address = route.nextHop().address();
        if (family == Family.IPV4 && address.family() == Family.IPV4 && !signed) {
            return new UpdateTemplate(
                    family,
                    dialect,
                    false,
                    Bytes.EMPTY,
                    sent.with(Attribute.NEXT_HOP, address.v4Bits()).wire());
        }
        IpAddress linkLocal = route.nextHop().linkLocal();
        ByteSink head = new ByteSink().u16(family.afi()).u8(Family.UNICAST);
        address.writeTo(head.u8(linkLocal == null ? address.family().octets() : 32));
        if (linkLocal != null) {
            linkLocal.writeTo(head);
        }
        return new UpdateTemplate(family, dialect, signed, head.u8(0).toBytes(), sent.wire());
    }

    /** True if a message with this one prefix, and so many further octets, is within the session's limit. */
    public boolean fits(Prefix prefix, int further) {
        return messageLength(size(prefix)) + further <= maxLength;
    }

    /** The length of a message before any prefix is added. */
    public int octets() {
        return messageLength(0);
    }

    /** About how much output one prefix among many causes, with its part of the attributes that each message repeats. */
    public int octetsFor(Prefix prefix) {
        int size = size(prefix);
        return onePrefixEach ? messageLength(size) : maxLength / Math.max(1, (maxLength - octets()) / size);
    }

    /** Writes one message with as many of the prefixes as fit, at least one, and returns the index of the next. */
    public int write(ByteSink out, List<Nlri> nlri, int from) {
        int to = from + 1;
        int octets = size(nlri.get(from).prefix());
        while (!onePrefixEach
                && to < nlri.size()
                && messageLength(octets + size(nlri.get(to).prefix())) <= maxLength) {
            octets += size(nlri.get(to++).prefix());
        }
        int start = Messages.begin(out, Messages.UPDATE);
        if (multiprotocolHead.length > 0) {
            Attribute carrier = withdraws ? Attribute.MP_UNREACH_NLRI : Attribute.MP_REACH_NLRI;
            out.u16(0).u16(messageLength(octets) - FIXED);
            Attribute.writeHeader(out, carrier.flags(), carrier.code(), multiprotocolHead.length + octets);
            writeNlri(out.bytes(multiprotocolHead), nlri, from, to).bytes(attributes);
        } else if (withdraws) {
            writeNlri(out.u16(octets), nlri, from, to).u16(0);
        } else {
            writeNlri(out.u16(0).u16(attributes.length).bytes(attributes), nlri, from, to);
        }
        Messages.finish(out, start);
        return to;
    }

    /** Returns as many messages as these prefixes need, one after another. */
    public byte[] encode(List<Nlri> nlri) {
        ByteSink out = new ByteSink();
        for (int next = 0; next < nlri.size(); ) {
            next = write(out, nlri, next);
        }
        return out.toBytes();
    }

    private ByteSink writeNlri(ByteSink out, List<Nlri> nlri, int from, int to) {
        for (int i = from; i < to; i++) {
            if (addPath) {
                out.i32(nlri.get(i).pathId());
            }
            nlri.get(i).prefix().writeTo(out);
        }
        return out;
    }

    private int size(Prefix prefix) {
        return (addPath ? 5 : 1) + prefix.octets();
    }

    private int messageLength(int nlriOctets) {
        int carried = multiprotocolHead.length + nlriOctets;
        int header = multiprotocolHead.length == 0 ? 0 : carried > 255 ? 4 : 3;
        return FIXED + attributes.length + header + carried;
    }

    /** Templates for one dialect are equal if they give the same bytes. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof UpdateTemplate that
                && family == that.family
                && Arrays.equals(attributes, that.attributes)
                && Arrays.equals(multiprotocolHead, that.multiprotocolHead);
    }

    @Override
    public int hashCode() {
        return Bytes.hash(attributes) + Arrays.hashCode(multiprotocolHead);
    }
}
