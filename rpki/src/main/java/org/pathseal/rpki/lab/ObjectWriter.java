package org.pathseal.rpki.lab;

import static org.pathseal.rpki.lab.Asn1.explicit;
import static org.pathseal.rpki.lab.Asn1.implicit;
import static org.pathseal.rpki.lab.Asn1.oid;
import static org.pathseal.rpki.lab.Asn1.sequence;

import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERIA5String;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.DEROctetString;
import org.bouncycastle.asn1.DERSet;
import org.pathseal.aspa.Aspa;
import org.pathseal.rov.Vrp;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Oids;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.Resources;

/** Makes one CA's signed objects (RFC 6488). A real CA uses a new key for each; a lab saves the time and has one signer. */
record ObjectWriter(Authority issuer, LabKey signer) {
    static final Resources INHERITED = new Resources(List.of(), EnumSet.allOf(Range.Kind.class));

    byte[] roa(Location uri, Vrp vrp) {
        Range range = Range.of(vrp.prefix());
        ASN1Encodable address = vrp.maxLength() == vrp.prefix().length()
                ? sequence(ResourceWriter.range(range))
                : sequence(ResourceWriter.range(range), new ASN1Integer(vrp.maxLength()));
        return wrap(
                uri,
                Oids.ROA,
                Resources.of(List.of(range)),
                sequence(
                        Asn1.asn(vrp.asn()),
                        sequence(sequence(ResourceWriter.afi(vrp.prefix().family()), sequence(address)))));
    }

    byte[] aspa(Location uri, Aspa aspa) {
        return wrap(
                uri,
                Oids.ASPA,
                Resources.of(List.of(Range.of(aspa.customer()))),
                sequence(
                        explicit(0, new ASN1Integer(1)),
                        Asn1.asn(aspa.customer()),
                        sequence(aspa.providers().stream().map(Asn1::asn))));
    }

    byte[] manifest(long number, Map<Location, byte[]> files) {
        return wrap(
                issuer.manifest(),
                Oids.MANIFEST,
                INHERITED,
                sequence(
                        new ASN1Integer(number),
                        Asn1.generalizedTime(issuer.validity().from()),
                        Asn1.generalizedTime(issuer.validity().until()),
                        oid(Oids.SHA_256),
                        sequence(files.entrySet().stream()
                                .map(file -> sequence(
                                        new DERIA5String(file.getKey().fileName()),
                                        new DERBitString(sha256(file.getValue())))))));
    }

    byte[] wrap(Location uri, String type, Resources resources, ASN1Encodable value) {
        byte[] content = Asn1.encode(value);
        DERSet attributes = new DERSet(new ASN1Encodable[] {
            sequence(oid(Oids.CONTENT_TYPE), new DERSet(oid(type))),
            sequence(
                    oid(Oids.SIGNING_TIME),
                    new DERSet(Asn1.time(issuer.validity().from()))),
            sequence(oid(Oids.MESSAGE_DIGEST), new DERSet(new DEROctetString(sha256(content))))
        });
        ASN1Encodable signerInfo = sequence(
                new ASN1Integer(3),
                implicit(0, Asn1.identifier(signer.published())),
                sequence(oid(Oids.SHA_256)),
                implicit(0, attributes),
                sequence(oid(Oids.RSA), DERNull.INSTANCE),
                new DEROctetString(signer.sign(attributes)));
        return Asn1.encode(sequence(
                oid(Oids.SIGNED_DATA),
                explicit(
                        0,
                        sequence(
                                new ASN1Integer(3),
                                new DERSet(sequence(oid(Oids.SHA_256))),
                                sequence(oid(type), explicit(0, new DEROctetString(content))),
                                implicit(0, new DERSet(issuer.certifySigner(signer.published(), uri, resources))),
                                new DERSet(signerInfo)))));
    }

    private static byte[] sha256(byte[] content) {
        return Hashes.digest("SHA-256").digest(content);
    }
}
