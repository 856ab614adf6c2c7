package org.pathseal.drafts.sobgp;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PublicKey;
import java.security.interfaces.RSAPrivateCrtKey;
import java.security.interfaces.RSAPublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPublicKeySpec;
import java.security.spec.X509EncodedKeySpec;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;

/** RSA with SHA-1, the one algorithm that soBGP defines, through the JDK. No message quotes a key. */
public final class Rsa {
    private static final String ALGORITHM = "SHA1withRSA";
    private static final Pattern PEM = Pattern.compile("-----BEGIN PRIVATE KEY-----([^-]*+)-");

    private Rsa() {}

    /** Reads PKCS#8 in PEM. */
    public static KeyPair read(Path file) {
        Matcher pem = PEM.matcher(InputFiles.readText(file, 1 << 20));
        try {
            KeyFactory factory = KeyFactory.getInstance("RSA");
            if (pem.find()
                    && factory.generatePrivate(new PKCS8EncodedKeySpec(
                                    Base64.getMimeDecoder().decode(pem.group(1))))
                            instanceof RSAPrivateCrtKey key) {
                return new KeyPair(
                        factory.generatePublic(new RSAPublicKeySpec(key.getModulus(), key.getPublicExponent())), key);
            }
            throw new GeneralSecurityException();
        } catch (GeneralSecurityException | IllegalArgumentException e) {
            throw new BadInputException(file + ": not an RSA key as a PRIVATE KEY block in PEM");
        }
    }

    /** A new file can be read only by its owner. */
    public static KeyPair readOrCreate(Path file) {
        if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
            return read(file);
        }
        KeyPair pair = generate();
        try {
            Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            Files.writeString(
                    file,
                    "-----BEGIN PRIVATE KEY-----\n"
                            + Base64.getMimeEncoder(64, new byte[] {'\n'})
                                    .encodeToString(pair.getPrivate().getEncoded())
                            + "\n-----END PRIVATE KEY-----\n");
            return pair;
        } catch (IOException e) {
            throw BadInputException.of(file, e);
        }
    }

    public static KeyPair generate() {
        try {
            KeyPairGenerator generator = KeyPairGenerator.getInstance("RSA");
            generator.initialize(2048);
            return generator.generateKeyPair();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    /** The bounds keep a stranger's key from making verification slow. */
    static PublicKey publicKey(byte[] encoded) throws GeneralSecurityException {
        PublicKey key = KeyFactory.getInstance("RSA").generatePublic(new X509EncodedKeySpec(encoded));
        Cursor.require(
                key instanceof RSAPublicKey rsa
                        && rsa.getModulus().bitLength() >= 1024
                        && rsa.getModulus().bitLength() <= 4096
                        && rsa.getPublicExponent().bitLength() <= 32,
                "an RSA key must have from 1,024 to 4,096 bits, and an exponent of up to 32");
        return key;
    }

    static byte[] sign(byte[] content, KeyPair key) {
        try {
            java.security.Signature signer = java.security.Signature.getInstance(ALGORITHM);
            signer.initSign(key.getPrivate());
            signer.update(content);
            return signer.sign();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    static boolean verifies(byte[] content, byte[] signature, PublicKey key) {
        try {
            java.security.Signature verifier = java.security.Signature.getInstance(ALGORITHM);
            verifier.initVerify(key);
            verifier.update(content);
            return verifier.verify(signature);
        } catch (GeneralSecurityException e) {
            return false;
        }
    }
}
