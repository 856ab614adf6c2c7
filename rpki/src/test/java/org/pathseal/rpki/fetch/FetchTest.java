package org.pathseal.rpki.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.cert.X509Certificate;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.rpki.lab.LabRepository;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.validation.AnchorResult;
import org.pathseal.rpki.validation.RelyingParty;
import org.pathseal.rpki.validation.Validation;
import org.pathseal.rpki.validation.ValidationSettings;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Export;
import org.pathseal.testing.Requirements;

/** Every host that a test names is mapped to loopback, so none is looked up. */
class FetchTest {
    private static final Instant PILOT_TIME = Instant.parse("2023-08-04T12:00:00Z");

    @TempDir
    Path directory;

    private WebServer web;
    private Path www;
    private final Map<String, Endpoint> hosts = new HashMap<>();
    private List<X509Certificate> trusted;
    private Optional<String> rsync = Optional.empty();
    private Duration timeout = Duration.ofSeconds(60);
    private AnchorResult result;

    @BeforeEach
    void serve() throws Exception {
        www = Files.createDirectory(directory.resolve("served"));
        web = new WebServer(www);
        trusted = List.of(web.certificate());
        List.of("rrdp.test:443", "other.test:443", "localcert.ripe.net:443")
                .forEach(host -> hosts.put(host, web.endpoint()));
        Files.delete(www);
        Files.createSymbolicLink(www, directory.resolve("www"));
        // Making three RSA keys would be most of each test's work, so each starts from a lab that has only keys.
        Files.writeString(directory.resolve("edition"), "pathseal-lab 1 " + UUID.randomUUID() + " 0\n");
        Path keys = Files.createDirectory(directory.resolve("keys"));
        for (String key : List.of("anchor.der", "ca-lab.der", "signer.der")) {
            Files.copy(ReleasedFilesTest.RELEASED.resolve("lab/keys").resolve(key), keys.resolve(key));
        }
    }

    @AfterEach
    void stop() {
        web.close();
    }

    private void publish(String... prefixes) throws IOException {
        String text = "rsync rsync://rsync.test/lab\nrrdp https://rrdp.test/notification.xml\n"
                + Stream.of(prefixes)
                        .map(prefix -> "roa " + prefix + " AS64501\n")
                        .collect(Collectors.joining());
        LabRepository.write(
                Files.writeString(directory.resolve("lab.txt"), text), directory, Instant.now(), Duration.ofDays(1));
    }

    private ValidationSettings settings(Path tal, Optional<Path> repository) {
        return new ValidationSettings(
                Map.of("test", Tal.read(tal)),
                false,
                repository,
                Optional.of(directory.resolve("store")),
                new FetchSettings(timeout, false, trusted, rsync, hosts),
                Duration.ofHours(1));
    }

    private List<String> validate() throws InterruptedException {
        web.requests.clear();
        result = Validation.run(
                        settings(directory.resolve("lab.tal"), Optional.empty()), Instant.now(), (key, source) -> {})
                .get(0);
        return result.data().vrps().stream().map(vrp -> vrp.prefix().toString()).toList();
    }

    private void edit(String file, String regex, String replacement) throws IOException {
        Files.writeString(www.resolve(file), Files.readString(www.resolve(file)).replaceFirst(regex, replacement));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void thePilotRepositoryGivesItsVrps(boolean overRrdp) throws Exception {
        Path tree = directory.resolve("tree");
        try (TarArchiveInputStream tar = new TarArchiveInputStream(
                new GZIPInputStream(Files.newInputStream(Requirements.data("rpki/pilot/tree.tar.gz"))))) {
            for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
                if (entry.isFile() && (!overRrdp || entry.getName().contains("/ta/"))) {
                    Files.createDirectories(tree.resolve(entry.getName()).getParent());
                    Files.copy(tar, tree.resolve(entry.getName()));
                }
            }
        }
        Path notification = Requirements.data("rpki/pilot/notification.xml.gz");
        String text = new String(new GZIPInputStream(Files.newInputStream(notification)).readAllBytes(), UTF_8);
        web.special.put(
                "ta/ripe-ncc-pilot.cer",
                exchange -> WebServer.send(exchange, tree.resolve("localcert.ripe.net/ta/ripe-ncc-pilot.cer")));
        web.special.put(
                "rrdp/notification.xml",
                exchange -> WebServer.send(exchange, notification.resolveSibling("notification.xml")));
        web.special.put(
                text.split("uri=\"https://localcert.ripe.net/|\" hash")[1],
                exchange -> WebServer.send(exchange, notification.resolveSibling("snapshot.xml")));
        result = Validation.run(
                        settings(
                                Requirements.data("rpki/pilot/ripe-pilot.tal"),
                                Optional.of(tree).filter(path -> !overRrdp)),
                        PILOT_TIME,
                        (key, source) -> {})
                .get(0);
        assertThat(result.data().vrps().stream())
                .as("%s %s", result.error(), result.problems())
                .hasSize(782)
                .isEqualTo(
                        Export.read(Requirements.data("rpki/pilot/expected-vrps.csv"), PILOT_TIME)
                                .data()
                                .vrps()
                                .stream()
                                .toList());
        assertThat(web.requests).hasSize(overRrdp ? 3 : 0);
    }

    @Test
    void changesComeByDeltaAndAfterAGapOrABadDeltaBySnapshot() throws Exception {
        publish("10.1.0.0/16", "10.2.0.0/16");
        assertThat(validate()).containsExactly("10.1.0.0/16", "10.2.0.0/16");
        validate();
        assertThat(web.requests).containsExactly("anchor.cer", "notification.xml");
        publish("10.2.0.0/16", "10.3.0.0/16");
        assertThat(validate()).containsExactly("10.2.0.0/16", "10.3.0.0/16");
        assertThat(web.requests).containsExactly("anchor.cer", "notification.xml", "delta-2.xml");
        assertThat(result.problems()).isEmpty();
        publish("10.4.0.0/16");
        publish("10.5.0.0/16");
        assertThat(validate()).containsExactly("10.5.0.0/16");
        assertThat(web.requests).endsWith("notification.xml", "snapshot-4.xml");
        publish("10.6.0.0/16");
        edit("delta-5.xml", "\n", " ");
        assertThat(validate()).containsExactly("10.6.0.0/16");
        assertThat(web.requests).endsWith("delta-5.xml", "snapshot-5.xml");
        publish("10.7.0.0/16");
        edit("delta-6.xml", "(withdraw[^>]*hash=\")....", "$1zzzz");
        edit(
                "notification.xml",
                "(delta-6.xml\" hash=\")\\w+",
                "$1" + Hashes.sha256(Files.readAllBytes(www.resolve("delta-6.xml"))));
        assertThat(validate()).containsExactly("10.7.0.0/16");
        assertThat(result.problems().toString()).contains("which we do not hold with that hash");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            notification.xml | ^             | <!DOCTYPE n [<!ENTITY e SYSTEM "https://rrdp.test/entity">]> | it has a DTD
            notification.xml | <snapshot     | <?a ?><snapshot  | processing instruction
            notification.xml | <snapshot     | <snapshot xmlns:a="b" | a namespace of its own
            notification.xml | serial="3"    | serial="0"       | its serial went back
            notification.xml | serial="3"    | serial="9"       | another session or serial
            notification.xml | //rrdp.test   | //other.test     | on another server
            notification.xml | </notification> | ''             | bad XML
            notification.xml | ripe.net      | example.net      | namespace
            snapshot-3.xml   | <publish      | <publish x="y"   | does not match its hash
            """)
    void aBrokenServerLeavesTheLastGoodObjects(String file, String regex, String replacement, String cause)
            throws Exception {
        publish("10.1.0.0/16");
        validate();
        publish("10.2.0.0/16");
        publish("10.3.0.0/16");
        edit(file, regex, replacement);
        assertThat(validate()).containsExactly("10.1.0.0/16");
        assertThat(result.problems().toString()).contains(cause);
        assertThat(web.requests).doesNotContain("entity");
    }

    @Test
    void aBombAndAStallEndTheFetch() throws Exception {
        publish("10.1.0.0/16");
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(www.resolve("notification.xml.gz")))) {
            out.write(("<notification a=\"" + "a".repeat(40 << 20)).getBytes(UTF_8));
        }
        validate();
        assertThat(result.error()).contains("too large");
        web.special.put("notification.xml", exchange -> exchange.sendResponseHeaders(200, 99));
        timeout = Duration.ofSeconds(3);
        validate();
        assertThat(result.error()).contains("takes too long");
    }

    @Test
    void anUnmodifiedNotificationIsNotSentAgain() throws Exception {
        publish("10.1.0.0/16");
        String date = "Mon, 01 Jan 2024 00:00:00 GMT";
        web.special.put("notification.xml", exchange -> {
            if (date.equals(exchange.getRequestHeaders().getFirst("If-Modified-Since"))) {
                exchange.sendResponseHeaders(304, -1);
                return;
            }
            exchange.getResponseHeaders().add("Last-Modified", date);
            WebServer.send(exchange, www.resolve("notification.xml"));
        });
        validate();
        Files.delete(www.resolve("notification.xml"));
        assertThat(validate()).hasSize(1);
        assertThat(result.problems()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "https://127.0.0.1:PORT/x, loopback or private address",
        "https://other.test/x, other.test",
        "http://rrdp.test/x, answers 302",
        "/anchor.cer, redirects"
    })
    void aRedirectIsHeldToTheSameRules(String target, String cause) throws Exception {
        publish("10.1.0.0/16");
        web.special.put("anchor.cer", exchange -> {
            exchange.getResponseHeaders()
                    .add("Location", target.replace("PORT", "" + web.endpoint().port()));
            exchange.sendResponseHeaders(302, -1);
            exchange.close();
        });
        assertThat(validate()).isEmpty();
        assertThat(result.error()).contains(cause);
        assertThat(web.requests).containsOnly("anchor.cer");
    }

    @Test
    void anUntrustedServerIsPassedOverForRsync() throws Exception {
        Requirements.require(Files.isExecutable(Path.of("/usr/bin/rsync")), "rsync is not installed");
        publish("10.1.0.0/16");
        int port;
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwxr-xr-x"));
        Process server = new ProcessBuilder(
                        "rsync",
                        "--daemon",
                        "--no-detach",
                        "--address=127.0.0.1",
                        "--port=" + port,
                        "--config=" + directory.resolve("rsyncd.conf"))
                .redirectInput(new java.io.File("/dev/null"))
                .start();
        try {
            await().ignoreExceptions().untilAsserted(() -> new Socket("127.0.0.1", port).close());
            hosts.put("rsync.test:873", Endpoint.parse("127.0.0.1", port));
            rsync = Optional.of("rsync");
            trusted = List.of();
            assertThat(validate()).as("%s", result).containsExactly("10.1.0.0/16");
            assertThat(web.requests).isEmpty();
            publish("10.2.0.0/16");
            Files.createSymbolicLink(
                    directory.resolve("repository/rsync.test/lab/anchor/link.roa"), directory.resolve("lab.tal"));
            Files.writeString(
                    Files.createDirectories(directory.resolve("repository/rsync.test/lab/" + "d/".repeat(40)))
                            .resolve("deep.roa"),
                    "");
            Files.writeString(
                    Files.createDirectories(directory.resolve("repository/rsync.test/lab/" + "d".repeat(200)))
                            .resolve("long.roa"),
                    "");
            assertThat(validate()).containsExactly("10.2.0.0/16");
            try (Stream<Path> stored = Files.walk(directory.resolve("store"))) {
                assertThat(stored.map(Path::toString).filter(name -> name.endsWith(".roa")))
                        .hasSize(1);
            }
        } finally {
            server.destroy();
        }
    }

    @Test
    void aRestartedDaemonHasItsDataBeforeAnyServerAnswers() throws Exception {
        publish("10.1.0.0/16");
        validate();
        web.special.put("anchor.cer", exchange -> exchange.sendResponseHeaders(200, 99));
        BlockingQueue<Optional<RpkiData>> delivered = new LinkedBlockingQueue<>();
        try (RelyingParty party = new RelyingParty(Clock.systemUTC(), delivered::add)) {
            party.configure(Optional.of(settings(directory.resolve("lab.tal"), Optional.empty())));
            assertThat(delivered.poll(30, TimeUnit.SECONDS).orElseThrow().size())
                    .isOne();
            // This ends the stalled fetch, which closing would otherwise wait for.
            web.close();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "193.0.6.139, true",
        "2001:67c:2e8::1, true",
        "64:ff9b::c100:68b, true",
        "64:ff9b::a00:1, false",
        "127.1.2.3, false",
        "0.0.0.0, false",
        "169.254.1.1, false",
        "100.64.0.1, false",
        "172.31.0.1, false",
        "::1, false",
        "fd00::1, false",
        "fe80::1, false",
        "::ffff:10.0.0.1, false",
        "2002:a00:1::, false"
    })
    void onlyGlobalAddressesArePublic(String address, boolean isPublic) {
        assertThat(Addresses.isPublic(IpAddress.parse(address))).isEqualTo(isPublic);
    }

    @Test
    void aCaThatUsesUpItsAllowanceLeavesItsSiblingsTheirs() {
        Allowance anchor = Allowance.ofAnchor();
        Allowance registry = anchor.share(1).share(100);
        Allowance greedy = registry.share(100);
        greedy.share(2).charge(Allowance.Cost.ITEMS, 125_000);
        greedy.share(2).charge(Allowance.Cost.ITEMS, 125_000);
        assertThatThrownBy(() -> greedy.share(2).charge(Allowance.Cost.ITEMS, 1))
                .hasMessageContaining("allowance of items");
        greedy.record(Allowance.Cost.TIME, 5000);
        assertThatThrownBy(greedy::chargeFetch).hasMessageContaining("allowance of time");
        Allowance sibling = registry.share(100);
        sibling.charge(Allowance.Cost.ITEMS, 250_000);
        sibling.chargeFetch();
        assertThat(List.of(greedy.isExceeded(), registry.isExceeded(), anchor.isExceeded()))
                .containsExactly(true, false, false);
    }

    @Test
    void aSmallPartOfTheTreeHoldsFewThreads() {
        List<Runnable> running = new ArrayList<>();
        Allowance member = Allowance.ofAnchor().share(100);
        IntStream.range(0, 50).forEach(i -> member.share(50).lane(running::add).execute(() -> {}));
        assertThat(running).hasSize(4);
        for (int i = 0; i < 50; i++) {
            running.get(i).run();
        }
        assertThat(running).hasSize(50);
    }

    @Test
    void aSnapshotIsNotFollowedToAnotherServer() throws Exception {
        publish("10.1.0.0/16");
        web.special.put("snapshot-1.xml", exchange -> {
            exchange.getResponseHeaders().add("Location", "https://other.test/snapshot-1.xml");
            exchange.sendResponseHeaders(302, -1);
            exchange.close();
        });
        validate();
        assertThat(result.error()).contains("redirects to another server");
    }
}
