package org.pathseal.bgpsec;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.interfaces.ECPrivateKey;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pathseal.testing.Wire;

class KeyFilesTest {
    @TempDir
    Path directory;

    private static KeyPair jdkKey(int bits) throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(bits);
        return generator.generateKeyPair();
    }

    private SigningKey read(byte[] content) throws IOException {
        return KeyFiles.read(Files.write(directory.resolve("key"), content));
    }

    @Test
    void everyFormGivesTheSameKey() throws IOException, GeneralSecurityException {
        KeyPair pair = jdkKey(256);
        byte[] pkcs8 = pair.getPrivate().getEncoded();
        byte[] sec1 = Wire.bytes("3031 020101 0420 %064x a00a 0608 2a8648ce3d030107"
                .formatted(((ECPrivateKey) pair.getPrivate()).getS()));
        String withParameters = KeyFiles.pem("EC PARAMETERS", Wire.bytes("0608 2a8648ce3d030107"))
                + KeyFiles.pem("EC PRIVATE KEY", sec1);
        byte[] fromWindows = ("\ufeff" + KeyFiles.pem("PRIVATE KEY", pkcs8).replace("\n", "\r\n"))
                .getBytes(StandardCharsets.UTF_16LE);
        for (byte[] content : List.of(
                pkcs8,
                sec1,
                KeyFiles.pem("PRIVATE KEY", pkcs8).getBytes(UTF_8),
                withParameters.getBytes(UTF_8),
                fromWindows)) {
            assertThat(read(content).publicKey(1).spki())
                    .isEqualTo(pair.getPublic().getEncoded());
        }
    }

    @Test
    void aWrittenKeyIsPrivateAndNeverOverwritten() throws IOException {
        Path file = directory.resolve("new.pem");
        SigningKey key = SigningKey.generate();
        KeyFiles.write(file, key);
        assertThatThrownBy(() -> KeyFiles.write(file, SigningKey.generate()))
                .isInstanceOf(FileAlreadyExistsException.class);
        assertThat(KeyFiles.read(file)).isEqualTo(key);
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
    }

    @Test
    void aWrongFileIsNamedButNotQuoted() {
        assertThatThrownBy(() -> read(jdkKey(384).getPrivate().getEncoded())).hasMessageContaining("P-256");
        assertThatThrownBy(() ->
                        read(KeyFiles.pem("ENCRYPTED PRIVATE KEY", new byte[9]).getBytes(UTF_8)))
                .hasMessageContaining("encrypted");
        assertThatThrownBy(() -> read(KeyFiles.pem("CERTIFICATE", new byte[9]).getBytes(UTF_8)))
                .hasMessageContaining("no PRIVATE KEY block");
        assertThatThrownBy(() -> read("s3cret".getBytes(UTF_8)))
                .hasMessageContaining("not a private key")
                .hasMessageNotContaining("s3cret");
    }
}
