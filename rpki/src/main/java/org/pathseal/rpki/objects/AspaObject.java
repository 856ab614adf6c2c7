package org.pathseal.rpki.objects;

import java.util.List;
import java.util.Optional;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.pathseal.aspa.Aspa;
import org.pathseal.input.Json;

/** A provider authorisation (draft-ietf-sidrops-aspa-profile-29). */
public record AspaObject(ResourceCertificate certificate, Aspa aspa) implements SignedObject {
    public static AspaObject read(byte[] bytes) {
        return Envelope.read(bytes, Oids.ASPA, AspaObject::of);
    }

    static AspaObject of(Envelope envelope) {
        Der fields = envelope.open("the ASPA");
        Optional<ASN1TaggedObject> version = fields.tagged(0);
        Der.require(
                version.isPresent(), "the ASPA follows an older profile: it has no version, and the current one is 1");
        Der.require(
                version.orElseThrow().isExplicit(),
                "the ASPA follows an older profile: its version has an implicit tag");
        Der.require(
                version.orElseThrow().getExplicitBaseObject() instanceof ASN1Integer number && number.hasValue(1),
                "the ASPA follows an older profile or an unknown one: its version is not 1");
        int customer = Der.asn(fields.next());
        Der list = new Der(fields.last(ASN1Sequence.class), "the providers");
        Der.require(
                !list.nextIs(ASN1Sequence.class),
                "the ASPA follows an older profile: its providers may have address families");
        List<Integer> providers = list.remaining(Der::asn);
        Aspa aspa = new Aspa(customer, providers);
        Der.require(customer != 0 && !providers.contains(customer), "the customer is AS0 or its own provider");
        Der.require(
                aspa.providers().equals(providers),
                "the providers must be at least one, ascending and distinct, with AS0 only alone");
        Der.require(providers.size() <= Aspa.MAX_PROVIDERS, "it has more than " + Aspa.MAX_PROVIDERS + " providers");
        Der.require(
                envelope.certificate().resources().equals(Resources.of(List.of(Range.of(customer)))),
                "an ASPA's certificate must hold the customer's AS number, and nothing else");
        return new AspaObject(envelope.certificate(), aspa);
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", "aspa")
                .putUnsigned("customer_asid", aspa.customer())
                .put(
                        "providers",
                        aspa.providers().stream().map(Integer::toUnsignedLong).toList())
                .put("certificate", certificate.describe());
    }
}
