package org.pathseal.rpki.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPublicKeySpec;
import org.bouncycastle.asn1.ASN1Encodable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.rpki.objects.SubjectKey;

/** An RSA key pair of a lab, made and used through the JDK. */
final class LabKey {
    private static final int MAX_FILE_OCTETS = 1 << 20;

    private final PrivateKey secret;
    private final SubjectKey published;

    private LabKey(PrivateKey secret) throws GeneralSecurityException {
        if (!(secret instanceof RSAPrivateCrtKey full)) {
            throw new GeneralSecurityException();
        }
        this.secret = secret;
        this.published = SubjectKey.read(KeyFactory.getInstance("RSA")
                .generatePublic(new RSAPublicKeySpec(full.getModulus(), full.getPublicExponent()))
                .getEncoded());
    }

    static LabKey generate() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            return new LabKey(generator.generateKeyPair().getPrivate());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Reads PKCS#8, or writes a new key that only its owner can read. */
    static LabKey in(Path file) {
        try {
            if (Files.exists(file)) {
                return new LabKey(KeyFactory.getInstance("RSA")
                        .generatePrivate(new PKCS8EncodedKeySpec(InputFiles.readBytes(file, MAX_FILE_OCTETS))));
            }
            LabKey key = generate();
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            Files.write(file, key.secret.getEncoded());
            return key;
        } catch (IOException e) {
            throw BadInputException.of(file, e);
        } catch (GeneralSecurityException e) {
            throw new BadInputException(file + ": not an RSA key in PKCS#8; remove it to get a new one");
        }
    }

    SubjectKey published() {
        return published;
    }

    byte[] sign(ASN1Encodable content) {
        try {
            java.security.Signature signer = java.security.Signature.getInstance("SHA256withRSA");
            signer.initSign(secret);
            signer.update(Asn1.encode(content));
            return signer.sign();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
