package org.pathseal.benchmarks.signatures;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.pathseal.benchmarks.Figures;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateDecoder;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.bgpsec.ecdsa.TableVerifier;
import org.pathseal.bgpsec.ecdsa.Verification;

/**
 * An exchange whose members all sign. Each route has two hops, and the server signs it once for every other member.
 * Beside its time stands that of the same signatures alone, warm and on all cores.
 */
public final class SignedExchange {
    private static final int MEMBERS = 50;
    private static final int CUSTOMERS = 200;
    private static final int PREFIXES = 10_000;
    private static final int OWED = PREFIXES - PREFIXES / MEMBERS;
    private static final int MAX_UPDATE_OCTETS = 512;
    private static final int RUNS = 3;
    private static final int BATCH = 250;
    private static final int PATIENCE_MILLIS = 60_000;

    /** The members' keys, then their customers', then the server's. */
    private final List<SigningKey> keys =
            Stream.generate(SigningKey::generate).limit(MEMBERS + CUSTOMERS + 1).toList();

    private final List<RouterKey> published = IntStream.range(0, keys.size())
            .mapToObj(key -> keys.get(key).publicKey(asn(key)))
            .toList();
    private final List<ByteSink> announcements =
            Stream.generate(ByteSink::new).limit(MEMBERS).toList();
    private final List<Announcement> routes = new ArrayList<>();
    private final byte[][] octets = new byte[MEMBERS][OWED * MAX_UPDATE_OCTETS];
    private final List<ByteBuffer> received =
            Stream.of(octets).map(ByteBuffer::wrap).toList();
    private final SignatureValidator validator = new SignatureValidator(
            KeyTable.of(published), TableVerifier.of(true, Verification.Settings.DEFAULT.maxTableOctets()));

    private SignedExchange() throws IOException {
        for (int route = 0; route < PREFIXES; route++) {
            int member = route % MEMBERS;
            int customer = MEMBERS + route % CUSTOMERS;
            SecurePath first = keys.get(customer)
                    .extend(
                            SecurePath.UNSTARTED,
                            SecurePath.Hop.of(asn(customer), 1, false),
                            asn(member),
                            prefix(route));
            SecurePath path = keys.get(member)
                    .extend(first, SecurePath.Hop.of(asn(member), 1, false), SignedRoutes.SERVER_ASN, prefix(route));
            announcements.get(member).bytes(SignedRoutes.update(prefix(route), path, address(member)));
            routes.add(new Announcement(
                    prefix(route),
                    Attributes.OWN.with(Attribute.BGPSEC_PATH, path.toBytes()),
                    Peer.local(SignedRoutes.SERVER_ASN, 1)));
        }
        Files.writeString(Figures.directory().resolve("exchange-keys.json"), SignedRoutes.export(published));
        Files.deleteIfExists(Figures.directory().resolve("server.pem"));
        KeyFiles.write(Figures.directory().resolve("server.pem"), keys.get(MEMBERS + CUSTOMERS));
    }

    public static void main(String[] args) throws IOException {
        SignedExchange exchange = new SignedExchange();
        exchange.signaturesAlone();
        double[] alone = new double[RUNS];
        double[] whole = new double[RUNS];
        for (int run = 0; run < RUNS; run++) {
            alone[run] = exchange.signaturesAlone();
            whole[run] = exchange.converge();
            System.err.printf(Locale.ROOT, "  %.2f s, and %.2f s for the signatures alone%n", whole[run], alone[run]);
            IntStream.range(0, MEMBERS).parallel().forEach(exchange::check);
        }
        Figures.record("signed.converge", Figures.median(whole));
        Figures.record("signed.alone", Figures.median(alone));
        System.out.printf(
                Locale.ROOT,
                "Signed exchange %.2f s, signatures alone %.2f s, ratio %.2f%n",
                Figures.median(whole),
                Figures.median(alone),
                Figures.median(whole) / Figures.median(alone));
    }

    private static int asn(int key) {
        return key == MEMBERS + CUSTOMERS ? SignedRoutes.SERVER_ASN : SignedRoutes.SENDER_ASN + key;
    }

    private static IpAddress address(int member) {
        return IpAddress.parse("127.0.0.10").plus(member);
    }

    private static Prefix prefix(int route) {
        return Prefix.of(IpAddress.v4((11 << 24) + (route << 8)), 24);
    }

    private double signaturesAlone() {
        SigningKey server = keys.get(MEMBERS + CUSTOMERS);
        byte[] digest = new byte[32];
        long start = System.nanoTime();
        IntStream.range(0, PREFIXES / BATCH).parallel().forEach(batch -> {
            requireValid(routes.subList(batch * BATCH, (batch + 1) * BATCH));
            IntStream.range(0, BATCH * (MEMBERS - 1)).forEach(signature -> server.sign(digest));
        });
        return (double) (System.nanoTime() - start) / 1e9;
    }

    private double converge() throws IOException {
        String neighbors = IntStream.range(0, MEMBERS)
                .mapToObj(member ->
                        "neighbors.m" + member + " { address = " + address(member) + ", asn = " + asn(member) + " }")
                .collect(Collectors.joining("\n"));
        List<SocketChannel> sockets = new ArrayList<>();
        try (LoopbackServer server =
                        new LoopbackServer("rpki.files = [exchange-keys.json], bgpsec.key = server.pem\n" + neighbors);
                Selector selector = Selector.open()) {
            for (int member = 0; member < MEMBERS; member++) {
                sockets.add(server.connect(address(member), asn(member), true));
                EndToEnd.nextUpdate(
                        new DataInputStream(sockets.get(member).socket().getInputStream()));
            }
            long start = System.nanoTime();
            for (int member = 0; member < MEMBERS; member++) {
                sockets.get(member)
                        .write(ByteBuffer.wrap(announcements.get(member).toBytes()));
                sockets.get(member).configureBlocking(false).register(selector, SelectionKey.OP_READ, member);
            }
            receive(selector);
            return (double) (System.nanoTime() - start) / 1e9;
        } finally {
            for (SocketChannel socket : sockets) {
                socket.close();
            }
        }
    }

    /** Only counts the messages. They are checked once the clock has stopped. */
    private void receive(Selector selector) throws IOException {
        received.forEach(ByteBuffer::clear);
        int[] counted = new int[MEMBERS];
        for (int owed = MEMBERS * OWED; owed > 0; selector.selectedKeys().clear()) {
            if (selector.select(PATIENCE_MILLIS) == 0) {
                throw new IOException("the server has stopped with " + owed + " routes to go");
            }
            for (SelectionKey key : selector.selectedKeys()) {
                int member = (int) key.attachment();
                ByteBuffer input = received.get(member);
                if (((SocketChannel) key.channel()).read(input) <= 0) {
                    throw new IOException("member " + member + " lost its session, or was sent too much");
                }
                for (;
                        input.position() - counted[member] >= Messages.HEADER
                                && counted[member] + Messages.length(octets[member], counted[member])
                                        <= input.position();
                        owed--) {
                    counted[member] += Messages.length(octets[member], counted[member]);
                }
            }
        }
    }

    private void check(int member) {
        Dialect signed = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, Messages.MAX_LENGTH);
        UpdateDecoder decoder = new UpdateDecoder();
        ByteBuffer input = received.get(member);
        Map<Prefix, Announcement> held = new HashMap<>();
        for (int at = 0; at < input.position(); at += Messages.length(octets[member], at)) {
            try {
                for (Update.Reach reach : decoder.decode(octets[member], at, signed, Relation.ROUTE_SERVER)
                        .announced()) {
                    held.put(
                            reach.nlri().get(0).prefix(),
                            new Announcement(
                                    reach.nlri().get(0).prefix(), reach.attributes(), Peer.local(asn(member), 1)));
                }
            } catch (ProtocolException e) {
                throw new IllegalStateException("the server sent a malformed UPDATE", e);
            }
        }
        if (!held.keySet()
                .equals(IntStream.range(0, PREFIXES)
                        .filter(route -> route % MEMBERS != member)
                        .mapToObj(SignedExchange::prefix)
                        .collect(Collectors.toSet()))) {
            throw new IllegalStateException("member " + member + " ended with the wrong prefixes");
        }
        requireValid(List.copyOf(held.values()));
    }

    private void requireValid(List<Announcement> signed) {
        if (!validator.judgeAll(signed).stream().allMatch(Verdict.VALID::equals)) {
            throw new IllegalStateException("a route's signatures are not valid");
        }
    }
}
