package org.pathseal.benchmarks.signatures;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.pathseal.benchmarks.Figures;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.UpdateDecoder;

/**
 * A fresh route server on loopback that drops what is not valid. One member sends signed routes, and the clock stops
 * when another has received them all, unsigned.
 */
final class EndToEnd {
    private static final int ROUTES = 100_000;
    private static final IpAddress SENDER = IpAddress.parse("127.0.0.2");
    private static final IpAddress RECEIVER = IpAddress.parse("127.0.0.3");
    private static final int RECEIVER_ASN = 64501;
    private static final int PATIENCE_MILLIS = 60_000;

    private final byte[] updates;

    EndToEnd() throws IOException {
        SignedRoutes routes = new SignedRoutes();
        Files.writeString(
                Figures.directory().resolve("keys.json"),
                SignedRoutes.export(IntStream.range(0, routes.keys.size())
                        .mapToObj(i -> routes.keys.get(i).publicKey(SignedRoutes.SENDER_ASN + i))
                        .toList()));
        ByteSink all = new ByteSink();
        IntStream.range(0, ROUTES)
                .parallel()
                .mapToObj(route -> routes.update(route, SENDER))
                .forEachOrdered(all::bytes);
        updates = all.toBytes();
    }

    /** Verifications a second. */
    double measure() throws IOException {
        try (LoopbackServer server = new LoopbackServer(String.format(
                        Locale.ROOT,
                        "rpki.files = [keys.json], neighbors { sender { address = %s, asn = %d }, receiver { address = %s, asn = %d } }",
                        SENDER,
                        SignedRoutes.SENDER_ASN,
                        RECEIVER,
                        RECEIVER_ASN));
                Socket sender =
                        server.connect(SENDER, SignedRoutes.SENDER_ASN, false).socket();
                Socket receiver = server.connect(RECEIVER, RECEIVER_ASN, false).socket()) {
            receiver.setSoTimeout(PATIENCE_MILLIS);
            DataInputStream in = new DataInputStream(new BufferedInputStream(receiver.getInputStream(), 1 << 16));
            nextUpdate(in);
            nextUpdate(new DataInputStream(sender.getInputStream()));
            long start = System.nanoTime();
            CompletableFuture.runAsync(() -> {
                try {
                    sender.getOutputStream().write(updates);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
            // Decoding waits until the clock has stopped, since it would take the server's cores.
            List<byte[]> messages = new ArrayList<>();
            for (int count = 0; count < ROUTES; ) {
                byte[] message = nextUpdate(in);
                messages.add(message);
                count += prefixesIn(message);
            }
            long nanos = System.nanoTime() - start;
            checkComplete(messages);
            return ROUTES * SignedRoutes.HOPS * 1e9 / (double) nanos;
        } catch (ProtocolException e) {
            throw new IOException("the server sent a malformed UPDATE", e);
        }
    }

    /** Every route is a /24, which takes four octets after the attributes. */
    private static int prefixesIn(byte[] update) {
        int attributesAt = Messages.HEADER + 2 + Bytes.u16(update, Messages.HEADER);
        return (update.length - attributesAt - 2 - Bytes.u16(update, attributesAt)) / 4;
    }

    private static void checkComplete(List<byte[]> messages) throws ProtocolException, IOException {
        Set<Prefix> received = new HashSet<>();
        UpdateDecoder decoder = new UpdateDecoder();
        for (byte[] message : messages) {
            decoder.decode(message, 0, Dialect.PLAIN, Relation.ROUTE_SERVER).announced().stream()
                    .flatMap(reach -> reach.nlri().stream())
                    .forEach(nlri -> received.add(nlri.prefix()));
        }
        if (received.size() != ROUTES) {
            throw new IOException("the server sent " + received.size() + " of " + ROUTES + " routes");
        }
    }

    static byte[] nextUpdate(DataInputStream in) throws IOException {
        while (true) {
            byte[] header = new byte[Messages.HEADER];
            in.readFully(header);
            byte[] message = Arrays.copyOf(header, Messages.length(header, 0));
            in.readFully(message, Messages.HEADER, message.length - Messages.HEADER);
            if (Messages.type(message, 0) == Messages.UPDATE) {
                return message;
            }
        }
    }
}
