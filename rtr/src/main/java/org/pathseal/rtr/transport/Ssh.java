package org.pathseal.rtr.transport;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.jcraft.jsch.JSch;
import com.jcraft.jsch.JSchException;
import com.jcraft.jsch.KeyPair;
import io.netty.channel.EventLoop;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.rtr.protocol.Connector;

/**
 * SSH (RFC 8210 section 9.1).
 *
 * @param key the text of our private key, or empty
 * @param password or empty
 */
public record Ssh(String user, String key, String password, HostKeyPin hostKey) implements Protection {
    private static final int MAX_KEY_OCTETS = 1 << 20;

    /** Returns the file's text if it is a key that we can use. */
    public static String readKey(Path file) {
        String text =
                InputFiles.readText(file, MAX_KEY_OCTETS).replace("\r", "").strip() + "\n";
        boolean encrypted;
        try {
            encrypted = KeyPair.load(new JSch(), text.getBytes(UTF_8), null).isEncrypted();
        } catch (JSchException | RuntimeException e) {
            throw new BadInputException(file + ": not a private key in OpenSSH or PEM form");
        }
        if (encrypted) {
            throw new BadInputException(file + ": the key has a passphrase; remove it with ssh-keygen -p");
        }
        return text;
    }

    @Override
    public String name() {
        return "ssh";
    }

    @Override
    public Connector connector(String host, int port, EventLoop loop, Executor blocking) {
        return events -> {
            SshLine line = new SshLine(this, events, loop);
            blocking.execute(() -> line.run(host, port));
            return line;
        };
    }

    @Override
    public String toString() {
        return name();
    }
}
