package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.pathseal.labs.Installation.Result;
import org.pathseal.testing.Requirements;

/** The launcher and the process, on this machine. These need no container. */
class LauncherIT {
    private static final String DAEMON =
            "router { asn = 64500, id = 192.0.2.1 }\ncontrol.socket = s\nlisten = [\"127.0.0.1:0\"]\n";

    @TempDir
    Path directory;

    private Installation installed;

    @BeforeEach
    void install() throws IOException {
        installed = new Installation(directory);
    }

    @AfterEach
    void stop() {
        installed.close();
    }

    private Result run(String script) throws IOException {
        return installed.run(script);
    }

    @Test
    void withoutATerminalTheDemoPrintsItsVerdictsAndEnds() throws IOException {
        Result demo = run("./pathseal demo");
        assertThat(List.of(demo.code(), demo.err())).containsExactly(0, "");
        assertThat(demo.out().replaceAll(" +", " "))
                .contains(
                        "alpha 127.0.0.11 valid valid unsigned best",
                        "bravo 127.0.0.12 valid valid valid best",
                        "rov-invalid",
                        "aspa-invalid",
                        "bgpsec-not-valid")
                .doesNotContain("\u001b");
    }

    @Test
    void hangUpReloadsEvenUnderNohupAndTerminateExitsCleanly() throws IOException {
        Files.writeString(directory.resolve("p.conf"), DAEMON);
        Process daemon = installed.start("daemon", "trap '' HUP; exec ./pathseal run -c p.conf");
        await().atMost(Duration.ofMinutes(1))
                .until(() -> run("./pathseal show status -s s").code() == 0);

        Files.writeString(directory.resolve("p.conf"), DAEMON + "originat = []");
        run("kill -HUP " + daemon.pid());
        await().until(() -> Files.readString(directory.resolve("daemon.err"))
                .contains("reload refused, and nothing has changed: p.conf:4: originat"));
        Files.writeString(directory.resolve("p.conf"), DAEMON + "originate = [10.0.0.0/8]");
        run("kill -HUP " + daemon.pid());
        await().until(() -> run("echo 'sh ro | grep local | count' | PATHSEAL_SOCKET=s ./pathseal shell")
                .out()
                .equals("1\n"));

        daemon.destroy();
        assertThat(daemon.onExit().join().exitValue()).isZero();
        assertThat(directory.resolve("s")).doesNotExist();
    }

    @Test
    void aPortInUseIsOneLine() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Files.writeString(directory.resolve("p.conf"), DAEMON.replace(":0", ":" + taken.getLocalPort()));
            assertThat(run("./pathseal run -c p.conf"))
                    .isEqualTo(new Result(
                            1,
                            "",
                            "pathseal: listen: cannot listen on 127.0.0.1:" + taken.getLocalPort()
                                    + ": Address already in use\n"));
        }
    }

    @Test
    void theHostsLocaleAndZoneChangeNothing() throws IOException {
        String elsewhere =
                "PATHSEAL_JAVA_OPTS='-Duser.language=tr -Duser.country=TR -Duser.extensions=u-nu-arab -Duser.timezone=Asia/Kathmandu' ";
        for (String command : List.of("demo", "show routes --rov INVALID a b c", "rpki lab x --out y --days many")) {
            assertThat(run(elsewhere + "./pathseal " + command)).isEqualTo(run("./pathseal " + command));
        }
    }

    /** The namespace has only a loopback interface, and that is down. */
    @Test
    void withoutANetworkEveryFaultIsOneLineWithItsCause() throws IOException {
        String alone = "unshare --map-root-user --net ";
        Requirements.require(run(alone + "true").code() == 0, "this user may not make a network namespace");
        Result demo = run(alone + "./pathseal demo");
        assertThat(demo.code()).isOne();
        assertThat(demo.err())
                .startsWith("pathseal: the demo cannot reach 127.0.0.1: ")
                .hasLineCount(1);

        Files.writeString(directory.resolve("p.conf"), """
                router { asn = 64500, id = 192.0.2.1 }, control.socket = s, listen = []
                neighbors.a { address = 192.0.2.10, asn = 64501, relation = peer }
                rpki.caches = [{ host = 192.0.2.250, port = 3323 }]
                """);
        installed.start("daemon", "exec " + alone + "./pathseal run -c p.conf");
        Path log = directory.resolve("daemon.err");
        await().atMost(Duration.ofMinutes(1))
                .untilAsserted(() -> assertThat(log)
                        .content()
                        .contains(
                                "neighbor a: cannot connect: No route to host",
                                "cache 192.0.2.250:3323: cannot connect: No route to host"));
        assertThat(log).content().doesNotContain("null", "Exception", "loopback interface");
    }

    @Test
    void withoutEpollItStillRunsButRefusesWhatItCannotProtect() throws IOException {
        String withoutEpoll = "PATHSEAL_JAVA_OPTS=-Dio.netty.transport.noNative=true ./pathseal ";
        assertThat(run(withoutEpoll + "demo").out()).contains("bgpsec-not-valid");
        for (String protection : List.of("password = x", "ttl-security = true")) {
            Files.writeString(
                    directory.resolve("p.conf"),
                    DAEMON + "neighbors.a { address = 127.0.0.2, asn = 1, relation = peer, " + protection + " }");
            Result refused = run(withoutEpoll + "run -c p.conf");
            assertThat(refused.code()).isOne();
            assertThat(refused.err())
                    .contains("p.conf:4:", "cannot be enforced here")
                    .hasLineCount(1);
        }
    }
}
