package org.pathseal.rpki.lab;

import static org.pathseal.rpki.lab.Asn1.sequence;

import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSequence;
import org.pathseal.bgp.values.Family;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.Resources;

/** Encodes resources as RFC 3779 asks. */
final class ResourceWriter {
    private ResourceWriter() {}

    static List<ASN1Encodable> extensions(Resources resources, CertificatePolicy policy) {
        List<ASN1Encodable> extensions = new ArrayList<>();
        DERSequence blocks = sequence(Stream.of(Family.values())
                .filter(family -> resources.has(Range.Kind.of(family)))
                .map(family -> sequence(afi(family), choice(resources, Range.Kind.of(family)))));
        if (blocks.size() > 0) {
            extensions.add(Asn1.extension(policy.addressExtension, true, blocks));
        }
        if (resources.has(Range.Kind.AS)) {
            extensions.add(Asn1.extension(
                    policy.asExtension, true, sequence(Asn1.explicit(0, choice(resources, Range.Kind.AS)))));
        }
        return extensions;
    }

    static DEROctetString afi(Family family) {
        return new DEROctetString(new byte[] {0, (byte) family.afi()});
    }

    private static ASN1Encodable choice(Resources resources, Range.Kind kind) {
        return resources.inherited().contains(kind)
                ? DERNull.INSTANCE
                : sequence(resources.ranges().stream()
                        .filter(range -> range.kind() == kind)
                        .map(ResourceWriter::range));
    }

    static ASN1Encodable range(Range range) {
        if (range.kind() == Range.Kind.AS) {
            return range.low().equals(range.high())
                    ? new ASN1Integer(range.low())
                    : sequence(new ASN1Integer(range.low()), new ASN1Integer(range.high()));
        }
        int bits = range.kind().bits;
        if (range.prefixLength().isPresent()) {
            return leading(range.low(), bits, range.prefixLength().getAsInt());
        }
        return sequence(
                leading(range.low(), bits, bits - range.low().setBit(bits).getLowestSetBit()),
                leading(range.high(), bits, bits - range.high().not().getLowestSetBit()));
    }

    private static DERBitString leading(BigInteger address, int bits, int length) {
        byte[] withMarker = address.setBit(bits).toByteArray();
        return new DERBitString(Arrays.copyOfRange(withMarker, 1, 1 + (length + 7) / 8), -length & 7);
    }
}
