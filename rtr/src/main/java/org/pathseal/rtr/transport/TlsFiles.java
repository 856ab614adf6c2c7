package org.pathseal.rtr.transport;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.DERNull;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;

/** Certificates and keys in PEM, as OpenSSL writes them. One file may hold both. */
public final class TlsFiles {
    private static final int MAX_OCTETS = 1 << 20;

    private TlsFiles() {}

    public static List<X509Certificate> certificates(Path file) {
        List<X509Certificate> found = new ArrayList<>();
        Matcher block = blocks(file, "CERTIFICATE");
        try {
            CertificateFactory factory = CertificateFactory.getInstance("X.509");
            while (block.find()) {
                found.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(content(block))));
            }
        } catch (CertificateException | IllegalArgumentException e) {
            throw new BadInputException(file + ": certificate " + (found.size() + 1) + " is damaged");
        }
        if (found.isEmpty()) {
            throw new BadInputException(file + ": it holds no CERTIFICATE block in PEM");
        }
        return found;
    }

    /** PKCS#8, SEC1 or PKCS#1, of the kind that the certificate is for. */
    public static PrivateKey key(Path file, X509Certificate certificate) {
        Matcher block = blocks(file, "(?:EC |RSA )?PRIVATE KEY");
        if (!block.find()) {
            throw new BadInputException(file + ": it holds no PRIVATE KEY block in PEM without a passphrase");
        }
        String algorithm = certificate.getPublicKey().getAlgorithm();
        try {
            return KeyFactory.getInstance(algorithm).generatePrivate(new PKCS8EncodedKeySpec(asPkcs8(block)));
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new BadInputException(file + ": not an " + algorithm + " key, which the certificate needs");
        }
    }

    private static byte[] asPkcs8(Matcher block) throws IOException {
        if (block.group(1).startsWith("EC")) {
            ECPrivateKey key = ECPrivateKey.getInstance(content(block));
            return new PrivateKeyInfo(
                            new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, key.getParametersObject()), key)
                    .getEncoded();
        }
        if (block.group(1).startsWith("RSA")) {
            return new PrivateKeyInfo(
                            new AlgorithmIdentifier(PKCSObjectIdentifiers.rsaEncryption, DERNull.INSTANCE),
                            RSAPrivateKey.getInstance(content(block)))
                    .getEncoded();
        }
        return content(block);
    }

    private static Matcher blocks(Path file, String label) {
        return Pattern.compile("-----BEGIN (" + label + ")-----([^-]*)-----END")
                .matcher(InputFiles.readText(file, MAX_OCTETS));
    }

    private static byte[] content(Matcher block) {
        return Base64.getMimeDecoder().decode(block.group(2));
    }
}
