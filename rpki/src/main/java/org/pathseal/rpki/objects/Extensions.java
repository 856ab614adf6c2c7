package org.pathseal.rpki.objects;

import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.bouncycastle.asn1.ASN1Boolean;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1IA5String;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Primitive;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** The extensions of a certificate or CRL. Each is taken once, and what is left at the end was not expected. */
final class Extensions {
    private record Extension(boolean critical, ASN1OctetString value) {}

    private static final int URI_TAG = 6;

    private final Map<String, Extension> byOid = new LinkedHashMap<>();

    Extensions(ASN1Encodable list) {
        for (Der items = new Der(list, "the extensions"); items.hasNext(); ) {
            Der item = items.sequence("an extension");
            String oid = item.oid();
            boolean critical = item.nextIs(ASN1Boolean.class)
                    && item.next(ASN1Boolean.class).isTrue();
            Der.require(
                    byOid.put(oid, new Extension(critical, item.last(ASN1OctetString.class))) == null,
                    "an extension is repeated");
        }
    }

    boolean has(String oid) {
        return byOid.containsKey(oid);
    }

    ASN1Primitive take(String oid, boolean critical, String name) {
        Extension extension = byOid.remove(oid);
        if (extension == null || extension.critical() != critical) {
            throw new BadInputException(name
                    + (extension == null ? " is missing" : critical ? " must be critical" : " must not be critical"));
        }
        return Der.parse(extension.value().getOctets(), name);
    }

    Der open(String oid, boolean critical, String name) {
        return new Der(take(oid, critical, name), name);
    }

    String authorityKey() {
        Der fields = open(Oids.AUTHORITY_KEY, false, "the authority key identifier");
        ASN1TaggedObject id =
                fields.tagged(0).orElseThrow(() -> new BadInputException("the authority key identifier is empty"));
        fields.end();
        return HexFormat.of()
                .withUpperCase()
                .formatHex(ASN1OctetString.getInstance(id, false).getOctets());
    }

    /** The first usable URI of each access method: HTTPS for RRDP, and otherwise rsync. */
    Map<String, Location> access(String oid, String name) {
        Map<String, Location> found = new HashMap<>();
        for (Der items = open(oid, false, name); items.hasNext(); ) {
            Der item = items.sequence(name);
            String method = item.oid();
            uri(item, method.equals(Oids.NOTIFY) ? "https:" : "rsync:")
                    .ifPresent(uri -> found.putIfAbsent(method, uri));
            item.end();
        }
        found.keySet()
                .retainAll(Set.of(
                        Oids.CA_ISSUERS, Oids.CA_REPOSITORY, Oids.MANIFEST_ACCESS, Oids.SIGNED_OBJECT, Oids.NOTIFY));
        return found;
    }

    /** RFC 6487 section 4.8.6. */
    Location crl() {
        String name = "the CRL distribution point";
        Der point = new Der(open(Oids.CRL_POINTS, false, name).last(ASN1Sequence.class), name);
        ASN1TaggedObject fullName = Der.as(point.required(0, "name"), ASN1TaggedObject.class, name);
        point.end();
        Der.require(fullName.hasContextTag(0), name + " has no full name");
        for (Der names = new Der(ASN1Sequence.getInstance(fullName, false), name); names.hasNext(); ) {
            Optional<Location> uri = uri(names, "rsync:");
            if (uri.isPresent()) {
                return uri.get();
            }
        }
        throw new BadInputException(name + " has no rsync URI");
    }

    private static Optional<Location> uri(Der names, String scheme) {
        String text = ASN1IA5String.getInstance(
                        names.tagged(URI_TAG).orElseThrow(() -> new BadInputException("a location is not a URI")),
                        false)
                .getString();
        return text.regionMatches(true, 0, scheme, 0, scheme.length())
                ? Optional.of(Location.parse(text))
                : Optional.empty();
    }

    void refuseOthers(boolean criticalOnly) {
        byOid.forEach((oid, extension) -> Der.require(
                criticalOnly && !extension.critical(), "the extension " + Text.quote(oid) + " is not allowed"));
    }
}
