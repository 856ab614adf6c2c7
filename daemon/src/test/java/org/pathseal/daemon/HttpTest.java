package org.pathseal.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.input.Json;
import org.pathseal.rpki.lab.LabRepository;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.RtrCache;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class HttpTest {
    private static final String BASE =
            "http.listen = \"127.0.0.1:0\"\ndefaults = ${presets.ixp}\n" + TestDaemon.members(2, 3);

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private int port() {
        return rs.daemon().about().http().orElseThrow().port();
    }

    /** The status, a space, and the body. */
    private String get(String path) throws IOException {
        HttpURLConnection connection = (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port() + path).toURL().openConnection(Proxy.NO_PROXY);
        try (InputStream in =
                connection.getResponseCode() < 400 ? connection.getInputStream() : connection.getErrorStream()) {
            return connection.getResponseCode() + " " + new String(in.readAllBytes(), UTF_8);
        }
    }

    private Json api(String path) throws IOException {
        return Json.parse(get("/birdwatcher/" + path).substring(4));
    }

    private List<String> networks(String path) throws IOException {
        return api(path).get("routes").items().stream()
                .map(route -> route.get("network").text())
                .toList();
    }

    private void announceMany(int count) {
        RawPeer member = rs.connect(2);
        for (int block = 0; block < count / 250; block++) {
            int second = block;
            member.send(Wire.update(
                    "",
                    member.attributes(),
                    IntStream.range(0, 250)
                            .mapToObj(third -> Wire.prefix("11." + second + "." + third + ".0/24"))
                            .collect(Collectors.joining())));
        }
        await().until(() -> rs.neighborState(2).get("received").number() == count);
    }

    @Test
    void birdwatcherAnswersHaveTheTypesThatAliceAsserts() throws IOException {
        rs.start(BASE);
        RawPeer member = rs.connect(2);
        rs.connect(3);
        TestDaemon.announce(member, "11.0.0.0/24", "1:2 64500:1000:1 64500:0:64503", 7);
        member.announce("11.0.1.0/24");
        member.send(Wire.update(
                "",
                Wire.ORIGIN_IGP + Wire.asPath(64502) + Wire.nextHop("127.0.0.9")
                        + "800404 00000005 c01008 0002000100000002",
                Wire.prefix("11.0.2.0/24")));
        rs.awaitOutcome("11.0.2.0/24", "next-hop");

        Json status = api("status");
        assertThat(status.toString())
                .containsPattern("^\\{\"api\":\\{\"Version\":\"[^\"]+\",\"result_from_cache\":false,")
                .containsPattern("\"last_reconfig\":\"\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d\"");
        assertThat(Instant.parse(status.get("ttl").text()))
                .isAfter(Instant.parse(status.get("api")
                        .get("cache_status")
                        .get("cached_at")
                        .get("date")
                        .text()));
        assertThat(api("protocols/bgp").get("protocols").get("n2").toString())
                .contains(
                        "\"neighbor_as\":64502",
                        "\"state\":\"up\"",
                        "\"routes\":{\"imported\":2,\"filtered\":1,\"exported\":0,\"preferred\":2}");
        assertThat(api("protocols/short?uncached=true").get("protocols").fields())
                .containsOnlyKeys("n2", "n3");
        assertThat(api("routes/protocol/n2").toString())
                .contains(
                        "\"as_path\":[\"64502\",\"7\"]",
                        "\"local_pref\":\"100\"",
                        "\"communities\":[[1,2]]",
                        "\"large_communities\":[[64500,0,64503],[64500,1000,3]]");
        assertThat(api("routes/filtered/n2").toString())
                .contains(
                        "\"from_protocol\":\"n2\",\"gateway\":\"127.0.0.2\",\"learnt_from\":\"127.0.0.2\"",
                        "\"next_hop\":\"127.0.0.9\"",
                        "\"med\":\"5\"",
                        "[[\"rt\",\"1\",\"2\"]]",
                        "[64500,1101,8]");
        assertThat(networks("routes/noexport/n3")).containsExactly("11.0.0.0/24");
        assertThat(networks("routes/export/n3")).containsExactly("11.0.1.0/24");
        assertThat(networks("routes/table/master")).containsExactly("11.0.0.0/24", "11.0.1.0/24");
        assertThat(networks("routes/table/master4/filtered")).containsExactly("11.0.2.0/24");
        assertThat(networks("routes/table/master6")).isEmpty();
        assertThat(get("/birdwatcher/routes/protocol/n9")).isEqualTo("404 {\"error\":\"there is no session 'n9'\"}\n");
        assertThat(get("/birdwatcher/routes/table/master?page=0")).startsWith("400 {\"error\":\"page: ");
    }

    @Test
    void longListsComeWholeOrInPages() throws IOException {
        rs.start(BASE);
        announceMany(1250);
        List<String> all = networks("routes/protocol/n2");
        assertThat(all).hasSize(1250).doesNotHaveDuplicates();
        assertThat(networks("routes/protocol/n2?page=2&page_size=600")).isEqualTo(all.subList(600, 1200));
        assertThat(api("routes/protocol/n2?page=2&page_size=625")
                        .get("next_page")
                        .isNull())
                .isTrue();
        assertThat(get("/neighbor?name=n2&page=2"))
                .contains(">" + all.get(100) + "<", "rel=\"next\"", "rel=\"prev\"")
                .doesNotContain(">" + all.get(99) + "<", ">" + all.get(200) + "<");
    }

    @Test
    void clientsThatStopReadingHoldUpNeitherRoutingNorProbes() throws IOException {
        rs.start(BASE);
        announceMany(30_000);
        List<Socket> stuck = new ArrayList<>();
        for (int i = 0; i < 60; i++) {
            Socket socket = new Socket();
            socket.setReceiveBufferSize(2048);
            socket.connect(new InetSocketAddress("127.0.0.1", port()));
            socket.getOutputStream().write("GET /birdwatcher/routes/table/master HTTP/1.1\r\n\r\n".getBytes(UTF_8));
            stuck.add(socket);
        }
        List<String> statuses = new ArrayList<>();
        await().until(() -> {
            for (Socket socket : stuck) {
                if (socket.getInputStream().available() >= 12) {
                    statuses.add(new String(socket.getInputStream().readNBytes(12), UTF_8));
                }
            }
            return statuses.contains("HTTP/1.1 503");
        });
        assertThat(rs.connect(3).routes().size()).isEqualTo(30_000);
        assertThat(List.of(get("/health"), get("/metrics"), get("/"))).allMatch(answer -> answer.startsWith("200 "));
        for (Socket socket : stuck) {
            socket.close();
        }
    }

    @Test
    void itIsHealthyButNotReadyWhileItWaitsForRpkiData() throws IOException {
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            rs.start(BASE + "rpki { startup-wait = 1h, caches = [{ host = 127.0.0.1, port = " + silent.getLocalPort()
                    + " }] }");
            assertThat(List.of(get("/health"), get("/ready")))
                    .containsExactly("200 healthy\n", "503 waiting for the first RPKI data\n");
            rs.reload(BASE);
            await().until(() -> get("/ready").equals("200 ready\n"));
        }
    }

    @Test
    void textFromUsersAndPeersStaysText() throws IOException {
        rs.start(BASE + "neighbors.n2.description = \"<b>{}&\\\"\"");
        byte[] words = "<script>x".getBytes(UTF_8);
        rs.connect(2).send(Wire.message(3, "0602 09" + Wire.hex(words)));
        await().untilAsserted(() -> assertThat(get("/neighbor?name=n2"))
                .contains("&lt;script&gt;x", "&lt;b&gt;{}&amp;&quot;")
                .doesNotContain("<script>"));
        assertThat(get("/?q=%22%3E%3Cscript%3E/")).startsWith("400 ").doesNotContain("<script>");
    }

    @Test
    void aSourceThatIsDownShowsInTheMetrics() throws IOException {
        Path description = rs.write("lab.txt", "roa 10.0.0.0/8 AS1");
        LabRepository.write(description, description.resolveSibling("lab"), Instant.now(), Duration.ofDays(1));
        try (RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", 0), RtrCache.Settings.DEFAULT)) {
            cache.publish(RpkiData.EMPTY);
            rs.start("""
                    http.listen = "127.0.0.1:0"
                    rpki { trust-anchors = lab/lab.tal, repository = lab/repository, caches = [{ host = 127.0.0.1, port = %s }] }
                    """.formatted(cache.address().port()));
            await().untilAsserted(() -> assertThat(get("/metrics"))
                    .containsPattern("pathseal_rpki_cache_up\\{.*} 1")
                    .containsPattern("pathseal_rpki_anchor_up\\{.*} 1")
                    .contains("pathseal_rpki_cache_age_seconds{"));
        }
        await().untilAsserted(() -> assertThat(get("/metrics")).containsPattern("pathseal_rpki_cache_up\\{.*} 0"));
        rs.stop();
        Files.delete(description.resolveSibling("lab/repository/localhost:8873/lab/anchor.cer"));
        rs.start("http.listen = \"127.0.0.1:0\", rpki { trust-anchors = lab/lab.tal, repository = lab/repository }");
        await().untilAsserted(() -> assertThat(get("/metrics")).containsPattern("pathseal_rpki_anchor_up\\{.*} 0"));
    }
}
