package org.pathseal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.daemon.Daemon;
import org.pathseal.testing.Requirements;

/** The shell in a process of its own, on a terminal that util-linux's script makes. */
class TerminalTest {
    private static final Path SCRIPT = Path.of("/usr/bin/script");

    @TempDir
    Path directory;

    /** Each of these programs only notes that it was run. */
    private Path traps(Path record) throws IOException {
        Path traps = Files.createDirectory(directory.resolve("traps"));
        for (String name : List.of("test", "tty", "stty", "infocmp", "tput", "uname", "chmod", "sh", "less", "more")) {
            Files.setPosixFilePermissions(
                    Files.writeString(traps.resolve(name), "#!/bin/sh\necho " + name + " >>'" + record + "'\nexit 1\n"),
                    PosixFilePermissions.fromString("rwx------"));
        }
        return traps;
    }

    private String screen() throws IOException {
        return new String(Files.readAllBytes(directory.resolve("screen")), UTF_8);
    }

    /** The keys are typed once the line editor asks the terminal to mark pasted text, which is when it starts to read. */
    private void type(Process shell, int line, String keys) throws IOException {
        await().atMost(Duration.ofMinutes(1)).until(this::screen, text -> text.split("\\[\\?2004h", -1).length > line);
        shell.getOutputStream().write(keys.getBytes(UTF_8));
        shell.getOutputStream().flush();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theShellRunsNoProgramFromThePathWithOrWithoutItsNativeLibrary(boolean nativeLibrary) throws IOException {
        Requirements.require(Files.isExecutable(SCRIPT), "the program script is not installed");
        Path record = Files.createFile(directory.resolve("ran"));
        Path configuration = Files.writeString(
                directory.resolve("p.conf"),
                "router { asn = 64500, id = 192.0.2.1 }, control.socket = s, listen = [], log.level = error");
        String java = "exec \"$JAVA\" -XX:TieredStopAtLevel=1 -Dpathseal.terminals=012 -Dorg.jline.terminal.jni="
                + nativeLibrary;
        ProcessBuilder builder = new ProcessBuilder(
                        SCRIPT.toString(), "-qefc", java + " " + Main.class.getName() + " shell -s s", "/dev/null")
                .directory(directory.toFile())
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("screen").toFile());
        builder.environment().clear();
        builder.environment()
                .putAll(Map.of(
                        "PATH",
                        traps(record) + ":/usr/bin:/bin",
                        "JAVA",
                        Path.of(System.getProperty("java.home"), "bin/java").toString(),
                        "CLASSPATH",
                        System.getProperty("java.class.path"),
                        "HOME",
                        directory.toString(),
                        "SHELL",
                        "/bin/sh",
                        "TERM",
                        "xterm"));
        try (Daemon daemon = Daemon.start(configuration, Clock.systemUTC(), cause -> {})) {
            Process shell = builder.start();
            try {
                type(shell, 1, "show stat\t\r");
                type(shell, 2, "exit\r");
                assertThat(shell.onExit().join().exitValue()).isZero();
                assertThat(screen()).contains(daemon.about().version(), "AS64500, ID 192.0.2.1");
            } finally {
                shell.destroy();
                assertThat(record).content().isEmpty();
            }
        }
    }
}
