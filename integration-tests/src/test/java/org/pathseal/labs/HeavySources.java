package org.pathseal.labs;

import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.io.OutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Arrays;
import java.util.Base64;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Phaser;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.rov.Vrp;
import org.pathseal.rpki.lab.HeavyTree;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.testing.Wire;

/** The files and servers of {@link ExpansionIT}. */
final class HeavySources {
    private HeavySources() {}

    static String tool(String name) {
        return "'" + System.getProperty("java.home") + "/bin/" + name + "'";
    }

    /** Writes one good CA and four that are each too heavy in another way, and returns the TAL. */
    static Path objects(Path root) throws IOException {
        HeavyTree tree = new HeavyTree(root, "repository.test");
        tree.anchor.child("good").roa(new Vrp(Prefix.parse("10.0.0.0/8"), 8, 1)).publish();
        byte[] values = new byte[(8 << 20) - 16];
        for (int i = 0; i < values.length; i += 2) {
            values[i] = (byte) 0x80;
        }
        tree.anchor.child("values").publish();
        Files.write(tree.file("values/manifest.mft"), der(0x30, values));

        byte[] pieces = der(0x04, new byte[7 << 20]);
        for (int depth = 0; depth < 30; depth++) {
            pieces = der(0x24, pieces, der(0x04, new byte[1]));
        }
        tree.anchor.child("pieces").publish();
        Files.write(tree.file("pieces/manifest.mft"), pieces);

        HeavyTree.Ca bulk = tree.anchor.child("bulk");
        byte[] zeros = new byte[2 << 20];
        IntStream.range(0, 120).forEach(i -> bulk.put(i + ".roa", zeros));
        bulk.publish();

        HeavyTree.Ca ranges = tree.anchor.child("ranges");
        ranges.child(
                "below",
                Resources.of(IntStream.range(0, 100_000)
                        .mapToObj(i -> Range.of(2 * i))
                        .toList()));
        IntStream.range(0, 40).forEach(i -> ranges.put(i + ".cer", ranges.get("below.cer")));
        ranges.publish();

        return tree.finish();
    }

    private static byte[] der(int tag, byte[]... parts) {
        ByteSink out = new ByteSink()
                .u8(tag)
                .u8(0x84)
                .i32(Arrays.stream(parts).mapToInt(part -> part.length).sum());
        Arrays.stream(parts).forEach(out::bytes);
        return out.toBytes();
    }

    /** Serves the directory www under the certificate ca.pem. Any other 16 requests get an 11 MiB comment, all at once. */
    static HttpsServer webServer(LiveExchange exchange, ExecutorService threads) throws Exception {
        Path directory = exchange.directory;
        exchange.installed.run(
                tool("keytool")
                        + " -genkeypair -keyalg EC -alias a -dname CN=a -ext san=ip:127.0.0.1 -storepass password -keystore a.p12");
        KeyStore keys = KeyStore.getInstance(directory.resolve("a.p12").toFile(), "password".toCharArray());
        exchange.write(
                "ca.pem",
                "-----BEGIN CERTIFICATE-----\n"
                        + Base64.getMimeEncoder()
                                .encodeToString(keys.getCertificate("a").getEncoded())
                        + "\n-----END CERTIFICATE-----\n");
        KeyManagerFactory managers = KeyManagerFactory.getInstance("PKIX");
        managers.init(keys, "password".toCharArray());
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(managers.getKeyManagers(), null, null);
        HttpsServer server = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.setHttpsConfigurator(new HttpsConfigurator(tls));
        server.setExecutor(threads);

        exchange.installed.run("(printf '<!--'; head -c 11M /dev/zero | tr '\\0' a) | gzip >large.gz");
        Phaser together = new Phaser(16);
        server.createContext("/", request -> {
            Path file = directory.resolve("www" + request.getRequestURI().getPath());
            if (!Files.exists(file)) {
                file = directory.resolve("large.gz");
                together.arriveAndAwaitAdvance();
            }
            request.sendResponseHeaders(200, Files.size(file));
            try (OutputStream out = request.getResponseBody()) {
                Files.copy(file, out);
            }
        });
        server.start();
        return server;
    }

    /** Gives every query the same 50 authenticated SRO records, until the socket is closed. */
    static boolean answerAll(DatagramSocket resolver) throws IOException {
        byte[] records = Wire.bytes(IntStream.range(0, 50)
                .mapToObj(i -> "c00c ff79 0001 00015180 000a %08x 0000 00000000".formatted(1_000_000_000 + i))
                .collect(Collectors.joining()));
        int ednsOctets = 11;
        while (!resolver.isClosed()) {
            DatagramPacket query = new DatagramPacket(new byte[512], 512);
            resolver.receive(query);
            byte[] answer = new ByteSink()
                    .bytes(query.getData(), 0, 2)
                    .bytes(Wire.bytes("81a0 0001 0032 0000 0000"))
                    .bytes(query.getData(), 12, query.getLength() - 12 - ednsOctets)
                    .bytes(records)
                    .toBytes();
            resolver.send(new DatagramPacket(answer, answer.length, query.getSocketAddress()));
        }
        return true;
    }

    /** A table dump of one record, whose 5,000 entries each have 64 signed hops with a pCount of 255. */
    static void signedRecord(Path file) throws IOException {
        String signed = "%04x".formatted(2 + 6 * 64)
                + "ff00 0000fc58".repeat(64)
                + "%04x01".formatted(3 + 22 * 64)
                + "00".repeat(22 * 64);
        byte[] attributes = Wire.bytes(Wire.ORIGIN_IGP + Wire.nextHop("192.0.2.1") + Wire.attribute(0x80, 33, signed));
        ByteSink entries = new ByteSink().i32(0).bytes(Wire.bytes("18 140000")).u16(5000);
        IntStream.range(0, 5000)
                .forEach(i -> entries.u16(0).i32(0).u16(attributes.length).bytes(attributes));
        Files.write(
                file,
                new ByteSink()
                        .bytes(Wire.bytes(
                                "00000000 000d 0001 00000015 00000000 0000 0001 02 c0000201 c0000201 0000fc58"))
                        .bytes(Wire.bytes("00000000 000d 0002"))
                        .i32(entries.size())
                        .bytes(entries.toBytes())
                        .toBytes());
    }
}
