package org.pathseal.rpki.objects;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rov.Vrp;

/** A route origin authorisation (RFC 9582). */
public record Roa(ResourceCertificate certificate, List<Vrp> vrps) implements SignedObject {
    private static final Prefix IPV4_MAPPED = new Prefix(Family.IPV6, 0, 0xffffL << 32, 96);

    public static Roa read(byte[] bytes) {
        return Envelope.read(bytes, Oids.ROA, Roa::of);
    }

    static Roa of(Envelope envelope) {
        Resources resources = envelope.certificate().resources();
        Der.require(
                resources.inherited().isEmpty() && !resources.has(Range.Kind.AS),
                "a ROA's certificate must list addresses, and nothing else");
        Der fields = envelope.openVersionZero("the ROA");
        int asn = Der.asn(fields.next());
        Der blocks = new Der(fields.last(ASN1Sequence.class), "the ROA's list of families");
        Set<Family> families = EnumSet.noneOf(Family.class);
        List<Vrp> vrps = new ArrayList<>();
        do {
            Der block = blocks.sequence("a ROA's family");
            Family family = ResourceReader.family(block.octets());
            Der.require(families.add(family), "the ROA has an address family twice");
            Der addresses = new Der(block.last(ASN1Sequence.class), "the ROA's list of prefixes");
            do {
                Der address = addresses.sequence("a ROA's prefix");
                Prefix prefix = ResourceReader.prefix(family, address.next());
                Der.require(!IPV4_MAPPED.covers(prefix), "the ROA has an IPv4-mapped prefix");
                if (!resources.contains(Range.of(prefix))) {
                    throw new BadInputException(prefix + " is not among its certificate's resources");
                }
                vrps.add(new Vrp(
                        prefix,
                        address.hasNext() ? address.last(ASN1Integer.class).intValueExact() : prefix.length(),
                        asn));
            } while (addresses.hasNext());
        } while (blocks.hasNext());
        return new Roa(envelope.certificate(), vrps);
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", "roa")
                .putUnsigned("asn", vrps.get(0).asn())
                .put(
                        "prefixes",
                        vrps.stream()
                                .map(vrp -> Json.object()
                                        .put("prefix", vrp.prefix())
                                        .put("maxLength", vrp.maxLength()))
                                .toList())
                .put("certificate", certificate.describe());
    }
}
