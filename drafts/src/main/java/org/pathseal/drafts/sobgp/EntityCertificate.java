package org.pathseal.drafts.sobgp;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import org.bouncycastle.asn1.ASN1Encoding;
import org.bouncycastle.asn1.ASN1Integer;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.Extensions;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.OtherName;
import org.jspecify.annotations.Nullable;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;

/** An X.509 certificate that binds a key to an AS, which its alternative names give as an otherName. */
public final class EntityCertificate extends Certificate {
    static final AlgorithmIdentifier ALGORITHM =
            new AlgorithmIdentifier(PKCSObjectIdentifiers.sha1WithRSAEncryption, DERNull.INSTANCE);

    private final int asn;
    private final Reference reference;
    private final PublicKey key;
    private final Instant notBefore;
    private final Instant notAfter;
    private final Proof proof;

    EntityCertificate(byte[] encoded) {
        super(encoded);
        try {
            org.bouncycastle.asn1.x509.Certificate x509 = org.bouncycastle.asn1.x509.Certificate.getInstance(encoded);
            // Otherwise one certificate would have many encodings, and each would be flooded as new.
            Cursor.require(
                    Arrays.equals(x509.getEncoded(ASN1Encoding.DER), encoded)
                            && x509.getSignatureAlgorithm()
                                    .equals(x509.getTBSCertificate().getSignature()),
                    "an entity certificate is not in DER, or names two algorithms");
            Cursor.require(
                    x509.getSignatureAlgorithm().getAlgorithm().equals(ALGORITHM.getAlgorithm()),
                    "an entity certificate must be signed by RSA with SHA-1");
            Extensions extensions = x509.getTBSCertificate().getExtensions();
            BigInteger serial = x509.getSerialNumber().getValue();
            Cursor.require(
                    serial.signum() >= 0 && serial.bitLength() <= Integer.SIZE,
                    "an entity certificate's serial number must fit in four octets");
            this.asn = asnIn(extensions, Extension.subjectAlternativeName);
            this.reference = new Reference(asnIn(extensions, Extension.issuerAlternativeName), serial.longValue());
            this.key = Rsa.publicKey(x509.getSubjectPublicKeyInfo().getEncoded());
            this.notBefore = x509.getStartDate().getDate().toInstant();
            this.notAfter = x509.getEndDate().getDate().toInstant();
            byte[] signed = x509.getTBSCertificate().getEncoded(ASN1Encoding.DER);
            byte[] signature = x509.getSignature().getOctets();
            this.proof = new Proof(reference.issuer(), List.of(), issuer -> Rsa.verifies(signed, signature, issuer));
        } catch (BadInputException e) {
            throw e;
        } catch (IOException | GeneralSecurityException | RuntimeException e) {
            throw new BadInputException("it is neither a policy certificate nor X.509 with an RSA key");
        }
    }

    /** The type of the otherName was never assigned, so any that holds a number counts. */
    private static int asnIn(@Nullable Extensions extensions, ASN1ObjectIdentifier which) {
        Extension extension = extensions == null ? null : extensions.getExtension(which);
        if (extension != null && extension.isCritical()) {
            for (GeneralName name :
                    GeneralNames.getInstance(extension.getParsedValue()).getNames()) {
                if (name.getTagNo() == GeneralName.otherName
                        && OtherName.getInstance(name.getName()).getValue() instanceof ASN1Integer number
                        && number.getValue().signum() > 0
                        && number.getValue().bitLength() <= Integer.SIZE) {
                    return number.getValue().intValue();
                }
            }
        }
        throw new BadInputException(
                "an entity certificate needs AS numbers in critical alternative names of subject and issuer");
    }

    public static EntityCertificate readEntity(Path file) {
        if (read(file) instanceof EntityCertificate entity) {
            return entity;
        }
        throw new BadInputException(file + ": not an entity certificate");
    }

    public PublicKey key() {
        return key;
    }

    Reference reference() {
        return reference;
    }

    boolean isCurrent(Instant now) {
        return !now.isBefore(notBefore) && !now.isAfter(notAfter);
    }

    @Override
    public Kind kind() {
        return Kind.ENTITY;
    }

    @Override
    public int asn() {
        return asn;
    }

    @Override
    long serial() {
        return reference.serial();
    }

    @Override
    List<Proof> proofs() {
        return List.of(proof);
    }

    @Override
    public Json describe() {
        return super.describe().put("not_after", notAfter);
    }
}
