package org.pathseal.daemon.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** Sends commands to a daemon, each over a connection of its own. Interrupting the calling thread ends the command. */
public final class ControlClient {
    private final Path socket;

    public ControlClient(Path socket) {
        this.socket = socket;
    }

    public static Json request(String command) {
        return Json.object().put("command", command);
    }

    /**
     * Passes on each item of the answer as it comes.
     *
     * @throws BadInputException if there is no daemon, or it refuses
     * @throws CancellationException if the thread is interrupted
     */
    public void stream(Json request, Consumer<Json> items) {
        try (SocketChannel channel = connect()) {
            Channels.newOutputStream(channel).write((request + "\n").getBytes(UTF_8));
            BufferedReader in = new BufferedReader(Channels.newReader(channel, UTF_8), 1 << 16);
            for (String line; (line = in.readLine()) != null; ) {
                Json answer = line.isEmpty() ? Json.object() : Json.parse(line);
                if (!answer.get("error").isNull()) {
                    throw new BadInputException(answer.get("error").text());
                } else if (answer.get("end").isTrue()) {
                    return;
                } else if (!answer.get("item").isNull()) {
                    items.accept(answer.get("item"));
                }
            }
            throw new EOFException("it closed the connection");
        } catch (IOException e) {
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException();
            }
            throw new BadInputException("lost the daemon at " + socket + ": " + Text.cause(e));
        }
    }

    public List<Json> list(Json request) {
        List<Json> items = new ArrayList<>();
        stream(request, items::add);
        return items;
    }

    /** For commands that answer with one item. */
    public Json one(Json request) {
        return list(request).get(0);
    }

    private SocketChannel connect() throws IOException {
        try {
            return SocketChannel.open(UnixDomainSocketAddress.of(socket));
        } catch (SocketException e) {
            String cause = Text.cause(e);
            throw new BadInputException(
                    cause.contains("Permission")
                            ? "no permission to use " + socket + "; it is open to the daemon's user and group"
                            : "no daemon is listening at " + socket + " (" + cause
                                    + "); start one with: pathseal run -c FILE");
        }
    }
}
