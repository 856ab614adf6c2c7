package org.pathseal.rpki.objects;

import java.math.BigInteger;
import java.time.Instant;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1GeneralizedTime;
import org.bouncycastle.asn1.ASN1IA5String;
import org.bouncycastle.asn1.ASN1Sequence;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/**
 * The list of what a CA publishes (RFC 9286).
 *
 * @param files each name's SHA-256, in hexadecimal
 */
public record Manifest(ResourceCertificate certificate, BigInteger number, Validity validity, Map<String, String> files)
        implements SignedObject {
    private static final Pattern NAME = Pattern.compile("[\\w-]{1,251}\\.[a-z]{3}");

    public static Manifest read(byte[] bytes) {
        return Envelope.read(bytes, Oids.MANIFEST, Manifest::of);
    }

    static Manifest of(Envelope envelope) {
        envelope.requireInheritance();
        Der fields = envelope.openVersionZero("the manifest");
        BigInteger number = fields.number();
        Validity validity = new Validity(time(fields), time(fields));
        Der.require(validity.from().isBefore(validity.until()), "the manifest's next update is not after this one");
        Der.require(fields.oid().equals(Oids.SHA_256), "the manifest's hashes are not SHA-256");
        Map<String, String> files = new LinkedHashMap<>();
        for (Der list = new Der(fields.last(ASN1Sequence.class), "the file list"); list.hasNext(); ) {
            Der entry = list.sequence("a manifest entry");
            String name = entry.next(ASN1IA5String.class).getString();
            byte[] hash = entry.bits();
            entry.end();
            if (!NAME.matcher(name).matches()
                    || hash.length != 32
                    || files.put(name, HexFormat.of().formatHex(hash)) != null) {
                throw new BadInputException(
                        "the manifest's entry " + Text.quote(name) + " is repeated, or has a bad name or hash");
            }
        }
        return new Manifest(envelope.certificate(), number, validity, files);
    }

    private static Instant time(Der fields) {
        Der.require(fields.nextIs(ASN1GeneralizedTime.class), "the manifest's times must be GeneralizedTime");
        return fields.time();
    }

    @Override
    public Optional<String> untimely(Instant now) {
        return validity.untimely("the manifest", now).or(() -> certificate.untimely(now));
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", "manifest")
                .put("number", number)
                .put("this_update", validity.from())
                .put("next_update", validity.until())
                .put(
                        "files",
                        files.entrySet().stream()
                                .map(file ->
                                        Json.object().put("name", file.getKey()).put("sha256", file.getValue()))
                                .toList())
                .put("certificate", certificate.describe());
    }
}
