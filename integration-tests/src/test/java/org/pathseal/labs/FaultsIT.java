package org.pathseal.labs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.ThreadReference;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.AttachingConnector;
import com.sun.jdi.connect.Connector;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rpki.fetch.Disk;
import org.pathseal.rpki.lab.LabRepository;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Requirements;
import org.pathseal.testing.Wire;

/** Faults against the real process. After each, every member's table is checked. */
class FaultsIT {
    @TempDir
    Path directory;

    private LiveExchange exchange;

    @BeforeEach
    void prepare() throws IOException {
        exchange = new LiveExchange(directory);
        exchange.changeRoas();
    }

    @AfterEach
    void stop() {
        exchange.close();
    }

    private void churnAndCheck() {
        exchange.churn(3000);
        exchange.awaitTables();
    }

    @Test
    void aKillDuringChurnOrAStateWriteAndATruncatedStateCostNoRoute() throws Exception {
        exchange.start("");
        exchange.churn(20_000);

        exchange.configure(trustAnchor());
        for (String draft : List.of("rpki.new", "restart.new", "irr/", "repositories/format.new")) {
            exchange.kill();
            Disk.deleteTree(directory.resolve("state"));
            killWhenItWrites(directory.resolve("state/" + draft + "x").getParent(), draft.replaceFirst(".*/", ""));
            exchange.start("");
            await().until(() -> exchange.ask("show rpki").get("vrps").number() == LiveExchange.PREFIXES + 1);
            churnAndCheck();
        }

        exchange.kill();
        try (Stream<Path> files = Files.walk(directory.resolve("state"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Files.write(file, Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) / 2));
            }
        }
        exchange.start("");
        await().until(() -> exchange.ask("show rpki").get("vrps").number() == LiveExchange.PREFIXES + 1);
        churnAndCheck();
        assertThat(exchange.log()).doesNotContain("Exception");
    }

    /** Writes a repository with one VRP, and returns its setting. */
    private String trustAnchor() throws IOException {
        Files.writeString(directory.resolve("lab.txt"), "roa 12.0.0.0/8 AS1");
        LabRepository.write(directory.resolve("lab.txt"), directory.resolve("lab"), Instant.now(), Duration.ofDays(1));
        return "rpki { trust-anchors = [lab/lab.tal], repository = lab/repository }";
    }

    private void killWhenItWrites(Path folder, String name) throws IOException, InterruptedException {
        try (WatchService watcher = folder.getFileSystem().newWatchService()) {
            Files.createDirectories(folder).register(watcher, StandardWatchEventKinds.ENTRY_CREATE);
            exchange.launch("");
            WatchKey key;
            do {
                key = watcher.take();
            } while (key.pollEvents().stream()
                            .noneMatch(event -> event.context().toString().endsWith(name))
                    && key.reset());
            exchange.kill();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"size=4k tmpfs state && head -c 4096 /dev/zero >state/filler", "ro tmpfs state"})
    void aFullOrReadOnlyDiskCostsOnlyWarnings(String mount) throws IOException {
        Requirements.require(
                exchange.installed
                                .run("mkdir state && unshare -rm mount -t tmpfs tmpfs state")
                                .code()
                        == 0,
                "no file system can be mounted here");
        exchange.configure("mrt { directory = state, table-interval = 1s }\n" + trustAnchor());
        exchange.start("PATHSEAL_JAVA_OPTS=-Djava.io.tmpdir=. unshare -rm sh -c 'mount -t tmpfs -o " + mount
                + " && exec \"$@\"' -");
        churnAndCheck();
        await().untilAsserted(() -> assertThat(exchange.log())
                .contains("cannot save the RPKI data", "a restart may not be graceful", "cannot save the IRR lists"));
        await().until(() -> exchange.ask("show rpki").get("vrps").number() == LiveExchange.PREFIXES + 1);
        assertThatThrownBy(() -> exchange.ask("dump")).isInstanceOf(BadInputException.class);
        exchange.changeRoas();
        churnAndCheck();
        assertThat(exchange.log()).doesNotContain("Exception");
    }

    @Test
    void aCacheThatIsLostStallsOrLiesChangesNothing() throws IOException {
        exchange.start("");
        churnAndCheck();
        String falseRecord = "02040000 00000014 01081800 0b000000 0000fde8";
        String end = "02070009 00000018 00000001 00000e10 00000258 00001c20";
        try (ServerSocket liar = exchange.replaceCache()) {
            churnAndCheck();
            for (String answer : List.of(falseRecord, falseRecord + falseRecord + end, "02040000 ffffffff")) {
                try (Socket client = liar.accept()) {
                    client.getOutputStream().write(Wire.bytes("02030009 00000008" + answer));
                    churnAndCheck();
                }
            }
        }
        exchange.startCache();
        exchange.changeRoas();
        churnAndCheck();
    }

    @Test
    void badPeersStrangersAndStuckClientsDisturbNoMember() throws IOException {
        exchange.start("");
        exchange.churn(20_000);
        List<Closeable> held = new ArrayList<>();
        for (int i = 0; i < 500; i++) {
            held.add(exchange.dial("127.0.9." + (1 + i % 250)));
            held.add(exchange.dial("127.0.0." + (2 + i % LiveExchange.MEMBERS)));
        }
        for (int i = 0; i < 20; i++) {
            SocketChannel shell = SocketChannel.open(UnixDomainSocketAddress.of(directory.resolve("s")));
            shell.write(ByteBuffer.wrap(
                    ("{\"command\": \"" + (i % 2 == 0 ? "show routes" : "watch") + "\"}\n").getBytes(UTF_8)));
            Socket http = new Socket(InetAddress.getLoopbackAddress(), exchange.httpPort);
            http.getOutputStream().write("GET /birdwatcher/routes/table/master HTTP/1.1\r\n\r\n".getBytes(UTF_8));
            held.addAll(List.of(shell, http));
        }
        for (int i = 0; i < 100; i++) {
            for (byte octet : exchange.change(0)) {
                exchange.members[0].send(new byte[] {octet});
            }
        }
        exchange.changeRoas();
        churnAndCheck();

        // A partition: it neither sends nor reads, and its socket stays open.
        exchange.hangUp(1);
        exchange.connect(1, 3);
        held.add(exchange.members[1]::close);
        exchange.members[1].stopReading();
        exchange.members[1] = null;
        exchange.forgetRoutesOf(1);
        exchange.awaitTables();
        await().untilAsserted(() -> assertThat(exchange.log()).contains("hold timer expired"));
        exchange.connect(1, 0);
        churnAndCheck();
        for (Closeable socket : held) {
            socket.close();
        }
    }

    @Test
    void reloadsAmidFlapsOfAllMembersAndNewRoasEndInTheRightTables() throws IOException {
        exchange.start("");
        exchange.churn(20_000);
        for (int round = 0; round < 6; round++) {
            exchange.configure(
                    round % 2 == 0
                            ? "defaults { import.rov = accept, export.mode = prioritize, import.max-path-length = 5 }"
                            : "");
            CompletableFuture<Json> reload = CompletableFuture.supplyAsync(() -> exchange.ask("reload"));
            exchange.changeRoas();
            exchange.reconnect(IntStream.range(0, LiveExchange.MEMBERS));
            exchange.changeRoas();
            exchange.churn(2000);
            assertThat(reload.join().get("neighbors").get("reset").items()).isEmpty();
        }
        exchange.awaitTables();
    }

    @Test
    void runningOutOfMemoryEndsTheProcessWithAClearLine() throws IOException {
        // In so small a heap, the table's share and the RPKI data's together are more than there is.
        exchange.addVrps(IntStream.range(0, 300_000));
        Process daemon = exchange.start("PATHSEAL_JAVA_OPTS='-Xms32m -Xmx32m -Xmn8m'");
        exchange.awaitVrps();
        RawPeer flooder = exchange.members[0];
        assertThatThrownBy(() -> IntStream.range(0, 1 << 23)
                        .forEach(i -> flooder.send(Wire.update(
                                "",
                                flooder.attributes(i + 1) + "f0630400" + "00".repeat(1024),
                                "18" + "%06x".formatted(0x200000 + i)))))
                .isInstanceOf(UncheckedIOException.class);
        await().until(() -> !daemon.isAlive());
        assertThat(daemon.exitValue()).isNotZero();
        await().untilAsserted(() -> assertThat(exchange.log())
                .contains("out of memory: the heap was 32 MiB; to raise it, set PATHSEAL_JAVA_OPTS=-Xmx64m"));
        await().until(() -> Stream.of(exchange.members).allMatch(RawPeer::hasEnded));
    }

    @ParameterizedTest
    @ValueSource(strings = {"bgp-decode", "bgp-rib"})
    void aDeadPipelineThreadEndsTheProcessWithAClearLine(String name) throws Exception {
        int port = LiveExchange.freePort();
        Process daemon = exchange.start(
                "PATHSEAL_JAVA_OPTS=-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=127.0.0.1:" + port);
        churnAndCheck();
        killThread(port, name);
        await().until(() -> !daemon.isAlive());
        assertThat(daemon.exitValue()).isNotZero();
        assertThat(exchange.log()).contains("a thread that routing depends on has died");
        await().until(() -> Stream.of(exchange.members).allMatch(RawPeer::hasEnded));
    }

    /** The debugger throws into it an exception that the JVM keeps ready. */
    private static void killThread(int port, String name) throws Exception {
        AttachingConnector connector = Bootstrap.virtualMachineManager().attachingConnectors().stream()
                .filter(candidate -> candidate.name().endsWith("SocketAttach"))
                .findFirst()
                .orElseThrow();
        Map<String, Connector.Argument> arguments = connector.defaultArguments();
        arguments.get("hostname").setValue("127.0.0.1");
        arguments.get("port").setValue(Integer.toString(port));
        VirtualMachine jvm = connector.attach(arguments);
        ThreadReference thread = jvm.allThreads().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow();
        thread.suspend();
        thread.stop(jvm.classesByName("java.lang.ArithmeticException")
                .get(0)
                .instances(1)
                .get(0));
        jvm.dispose(); // which lets the thread go on
    }
}
