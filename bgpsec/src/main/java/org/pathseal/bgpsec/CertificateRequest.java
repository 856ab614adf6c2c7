package org.pathseal.bgpsec;

import java.io.IOException;
import java.util.HexFormat;
import org.bouncycastle.asn1.ASN1ObjectIdentifier;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.DERPrintableString;
import org.bouncycastle.asn1.DERSet;
import org.bouncycastle.asn1.pkcs.Attribute;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.bouncycastle.asn1.pkcs.CertificationRequestInfo;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.x500.X500NameBuilder;
import org.bouncycastle.asn1.x500.style.BCStyle;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.ExtensionsGenerator;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.pathseal.bgpsec.ecdsa.P256;

/** The PKCS#10 request with which a CA issues a router certificate (RFC 8209 section 3.2). */
public final class CertificateRequest {
    private static final KeyPurposeId BGPSEC_ROUTER =
            KeyPurposeId.getInstance(new ASN1ObjectIdentifier("1.3.6.1.5.5.7.3.30"));

    private CertificateRequest() {}

    /** The subject is that of RFC 8209 section 3.1.1. A router ID of 0 is left out. */
    public static String pem(SigningKey key, int asn, int routerId) throws IOException {
        HexFormat hex = HexFormat.of().withUpperCase();
        X500NameBuilder subject =
                new X500NameBuilder().addRDN(BCStyle.CN, new DERPrintableString("ROUTER-" + hex.toHexDigits(asn)));
        if (routerId != 0) {
            subject.addRDN(BCStyle.SERIALNUMBER, new DERPrintableString(hex.toHexDigits(routerId)));
        }
        ExtensionsGenerator extensions = new ExtensionsGenerator();
        extensions.addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature));
        extensions.addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(BGPSEC_ROUTER));
        CertificationRequestInfo info = new CertificationRequestInfo(
                subject.build(),
                SubjectPublicKeyInfo.getInstance(key.publicKey(asn).spki()),
                new DERSet(new Attribute(
                        PKCSObjectIdentifiers.pkcs_9_at_extensionRequest, new DERSet(extensions.generate()))));
        byte[] signature = key.sign(P256.digest("SHA-256").digest(info.getEncoded("DER")));
        CertificationRequest request = new CertificationRequest(
                info, new AlgorithmIdentifier(X9ObjectIdentifiers.ecdsa_with_SHA256), new DERBitString(signature));
        return KeyFiles.pem("CERTIFICATE REQUEST", request.getEncoded("DER"));
    }
}
