package org.pathseal.rpki.objects;

import java.nio.file.Path;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.ASN1TaggedObject;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;

/** Reads an object of any kind, which it tells by content. */
public final class ObjectFiles {
    private static final int SEQUENCE = 0x30;
    private static final Pattern PEM = Pattern.compile("-----BEGIN (?:CERTIFICATE|X509 CRL|CMS|PKCS7)-----([^-]*+)-");

    private ObjectFiles() {}

    /**
     * Checks all that can be checked without the issuer.
     *
     * @throws BadInputException if it breaks its profile
     */
    public static RpkiObject read(Path file) {
        byte[] bytes = InputFiles.readBytes(file, RpkiObject.MAX_OCTETS);
        try {
            return Der.guarded(() -> decode(bytes));
        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    static RpkiObject decode(byte[] bytes) {
        if (bytes.length > 0 && bytes[0] == SEQUENCE) {
            return decodeBinary(bytes);
        }
        String text = InputFiles.decode(bytes);
        Matcher pem = PEM.matcher(text);
        if (pem.find()) {
            return decodeBinary(Base64.getMimeDecoder().decode(pem.group(1)));
        }
        Der.require(
                text.contains("://") && !text.contains("PRIVATE KEY"),
                "it is not a TAL, a certificate, a CRL or a signed object");
        return Tal.parse(text);
    }

    private static RpkiObject decodeBinary(byte[] bytes) {
        Der outer = new Der(Der.parseBer(bytes, "the object"), "the object");
        if (!outer.nextIs(ASN1ObjectIdentifier.class)) {
            return outer.sequence("the object").nextIs(ASN1TaggedObject.class)
                    ? ResourceCertificate.read(bytes)
                    : Crl.read(bytes);
        }
        Envelope envelope = Envelope.read(bytes);
        return switch (envelope.type()) {
            case Oids.ROA -> Roa.of(envelope);
            case Oids.MANIFEST -> Manifest.of(envelope);
            case Oids.ASPA -> AspaObject.of(envelope);
            case Oids.TAK -> Tak.of(envelope);
            default ->
                throw new BadInputException(
                        "Pathseal does not read signed objects of the type " + Text.quote(envelope.type()));
        };
    }
}
