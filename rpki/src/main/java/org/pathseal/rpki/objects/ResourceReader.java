package org.pathseal.rpki.objects;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.bouncycastle.asn1.ASN1BitString;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Null;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;

/** Decodes the two extensions of RFC 3779, which must be in its one canonical form. */
final class ResourceReader {
    private final List<Range> ranges = new ArrayList<>();
    private final Set<Range.Kind> inherited = EnumSet.noneOf(Range.Kind.class);

    static Family family(byte[] afi) {
        Family family = afi.length == 2 ? Family.of(Bytes.u16(afi, 0), Family.UNICAST) : null;
        if (family == null) {
            throw new BadInputException("an address family is not IPv4 or IPv6 without a SAFI");
        }
        return family;
    }

    static Prefix prefix(Family family, ASN1Encodable value) {
        ASN1BitString bits = Der.as(value, ASN1BitString.class, "an address");
        byte[] octets = bits.getBytes();
        Der.require(octets.length <= family.octets(), "an address is too long for its family");
        return Prefix.read(family, Arrays.copyOf(octets, family.octets()), 0, 8 * octets.length - bits.getPadBits());
    }

    void addresses(Der blocks) {
        int lastAfi = 0;
        do {
            Der block = blocks.sequence("an address block");
            Family family = family(block.octets());
            Der.require(family.afi() > lastAfi, "address families are repeated or out of order");
            lastAfi = family.afi();
            choice(Range.Kind.of(family), block.last(ASN1Encodable.class), item -> addressRange(family, item));
        } while (blocks.hasNext());
    }

    void asNumbers(Der identifiers) {
        choice(Range.Kind.AS, identifiers.required(0, "AS numbers"), ResourceReader::asRange);
        identifiers.end();
    }

    Resources result() {
        Der.require(!ranges.isEmpty() || !inherited.isEmpty(), "it has no resources under its policy's identifiers");
        return new Resources(ranges, inherited);
    }

    private void choice(Range.Kind kind, ASN1Encodable choice, Function<ASN1Encodable, Range> reader) {
        if (choice instanceof ASN1Null) {
            inherited.add(kind);
            return;
        }
        Der items = new Der(choice, "a list of resources");
        do {
            Range range = reader.apply(items.next());
            Der.require(
                    range.low().compareTo(range.high()) <= 0
                            && (ranges.isEmpty()
                                    || ranges.get(ranges.size() - 1).isApartBefore(range)),
                    "its resources overlap, touch or are out of order (RFC 3779 section 2.2.3.6)");
            ranges.add(range);
        } while (items.hasNext());
    }

    private static Range addressRange(Family family, ASN1Encodable item) {
        if (item instanceof ASN1BitString) {
            return Range.of(prefix(family, item));
        }
        Der ends = new Der(item, "an address range");
        Range range = new Range(
                Range.Kind.of(family),
                Range.of(prefix(family, ends.next())).low(),
                Range.of(prefix(family, ends.last(ASN1BitString.class))).high());
        Der.require(range.prefixLength().isEmpty(), "a prefix is written as a range (RFC 3779 section 2.2.3.7)");
        return range;
    }

    private static Range asRange(ASN1Encodable item) {
        if (item instanceof ASN1Integer) {
            return Range.of(Der.asn(item));
        }
        Der ends = new Der(item, "an AS range");
        Range range = new Range(
                Range.Kind.AS,
                Range.of(Der.asn(ends.next())).low(),
                Range.of(Der.asn(ends.last(ASN1Integer.class))).low());
        Der.require(!range.low().equals(range.high()), "one AS number is written as a range");
        return range;
    }
}
