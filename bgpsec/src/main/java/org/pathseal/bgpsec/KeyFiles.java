package org.pathseal.bgpsec;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1OctetString;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERBitString;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.pathseal.bgpsec.ecdsa.P256;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;

/** Private keys on disk: PKCS#8 or SEC1, as PEM or DER. No message ever quotes a file's content. */
public final class KeyFiles {
    private static final int MAX_OCTETS = 1 << 20;
    private static final int MAX_DER_OCTETS = 4096;
    private static final Pattern PEM = Pattern.compile("-----BEGIN ([A-Z ]{0,20})PRIVATE KEY-----([^-]*+)-");

    private KeyFiles() {}

    public static SigningKey read(Path file) {
        byte[] content = InputFiles.readBytes(file, MAX_OCTETS);
        try {
            return new SigningKey(scalar(der(content)));
        } catch (BadInputException e) {
            throw e.at(file.toString());
        } catch (IOException | RuntimeException e) {
            throw new BadInputException(file + ": not a private key in PKCS#8 or SEC1 form, as PEM or DER");
        }
    }

    /** Writes PKCS#8 PEM to a new file that only its owner can read. */
    public static void write(Path file, SigningKey key) throws IOException {
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Files.writeString(file, pem("PRIVATE KEY", pkcs8(key)));
    }

    static byte[] pkcs8(SigningKey key) {
        byte[] point = P256.point(key.publicKey(0).spki());
        AlgorithmIdentifier algorithm =
                new AlgorithmIdentifier(X9ObjectIdentifiers.id_ecPublicKey, X9ObjectIdentifiers.prime256v1);
        try {
            return new PrivateKeyInfo(algorithm, new ECPrivateKey(256, key.scalar(), new DERBitString(point), null))
                    .getEncoded("DER");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static String pem(String label, byte[] der) {
        String body = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(der);
        return "-----BEGIN " + label + "-----\n" + body + "\n-----END " + label + "-----\n";
    }

    private static byte[] der(byte[] content) {
        String text = InputFiles.decode(content);
        if (!text.contains("-----BEGIN ")) {
            return content;
        }
        Matcher pem = PEM.matcher(text);
        if (!pem.find()) {
            throw new BadInputException("it holds no PRIVATE KEY block; is it a certificate or a public key?");
        }
        if (pem.group(1).contains("ENCRYPTED") || text.contains("Proc-Type")) {
            throw new BadInputException("the key is encrypted; decrypt it with: openssl pkey -in FILE -out NEW");
        }
        if (!pem.group(1).isEmpty() && !pem.group(1).equals("EC ")) {
            throw wrongCurve();
        }
        return Base64.getMimeDecoder().decode(pem.group(2));
    }

    private static BigInteger scalar(byte[] der) throws IOException {
        if (der.length > MAX_DER_OCTETS) {
            throw new IOException("too long");
        }
        ASN1Sequence sequence = ASN1Sequence.getInstance(der);
        ECPrivateKey key;
        ASN1Encodable curve;
        if (sequence.getObjectAt(1) instanceof ASN1OctetString) {
            key = ECPrivateKey.getInstance(sequence);
            curve = key.getParametersObject();
        } else {
            PrivateKeyInfo info = PrivateKeyInfo.getInstance(sequence);
            if (!X9ObjectIdentifiers.id_ecPublicKey.equals(
                    info.getPrivateKeyAlgorithm().getAlgorithm())) {
                throw wrongCurve();
            }
            key = ECPrivateKey.getInstance(info.parsePrivateKey());
            curve = info.getPrivateKeyAlgorithm().getParameters();
        }
        if (!X9ObjectIdentifiers.prime256v1.equals(curve)) {
            throw wrongCurve();
        }
        return key.getKey();
    }

    private static BadInputException wrongCurve() {
        return new BadInputException("BGPsec needs an ECDSA key on the named curve P-256 (RFC 8608)");
    }
}
