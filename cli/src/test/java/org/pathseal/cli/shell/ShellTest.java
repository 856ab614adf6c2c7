package org.pathseal.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jline.terminal.Size;
import org.jline.terminal.Terminal;
import org.jline.terminal.impl.DumbTerminal;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.cli.output.Console;
import org.pathseal.daemon.Daemon;

class ShellTest {
    @TempDir
    Path directory;

    private final List<String> screen = new ArrayList<>();
    private final StringWriter errors = new StringWriter();
    private Daemon daemon;
    private Interpreter shell;

    @BeforeEach
    void start() throws IOException {
        daemon = Daemon.start(Files.writeString(directory.resolve("p.conf"), """
                router { asn = 64500, id = 192.0.2.1 }
                control.socket = s
                log.level = error
                listen = ["127.0.0.1:0"]
                originate = [10.1.0.0/16, 10.2.0.0/16, 10.3.0.0/16]
                defaults { relation = peer, passive = true }
                neighbors { alpha { address = 127.0.0.2, asn = 1, description = "a\\u001b[2Jb" }, amber { address = 127.0.0.3, asn = 2 } }
                """), Clock.systemUTC(), cause -> {});
        shell = new Interpreter(
                new Console(screen::add, new PrintWriter(errors, true), true, false, false), directory.resolve("s"));
    }

    @AfterEach
    void stop() {
        daemon.close();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "'s'; show sobgp",
                "'show r'; routes rpki",
                "'sh nei a'; alpha amber",
                "'show routes --f'; --from",
                "'show routes --from al'; alpha",
                "'sh ro --rej --rov '; valid invalid not-found",
                "'explain '; PREFIX --json --to",
                "'neighbor alpha re'; reset refresh",
                "'help sh s'; status",
                "'show routes | g'; grep",
                "'nonsense '; ''"
            })
    void completionKnowsCommandsOptionsAndNeighbors(String typed, String choices) {
        assertThat(shell.grammar().choicesAt(typed).stream()
                        .map(Grammar.Choice::word)
                        .collect(Collectors.joining(" ")))
                .isEqualTo(choices);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = ';',
            value = {
                "sh ro | count; 4",
                "sh ro | grep '10\\.[12]' | count; 2",
                "show routes|grep -iv PREFIX|grep \"unsigned +best\"|c; 3",
                "show neighbours | grep am | count # a comment; 1"
            })
    void wordsMayBeCutShortAndFiltersSeeNoColor(String line, String count) {
        assertThat(shell.run(line, screen::add)).isZero();
        assertThat(screen).containsExactly(count);
    }

    @Test
    void aQuestionMarkSaysWhatMayFollow() {
        shell.run("show ?", screen::add);
        assertThat(screen).hasSize(5).anyMatch(line -> line.matches(" +routes +Routes, rejected ones included."));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "show 'routes",
                "show routes | sort",
                "show routes | grep (",
                "run -c x",
                "show neighbors alhpa",
                "withdraw 10.9.0.0/16"
            })
    void aMistakeIsOneLineAndTheShellGoesOn(String line) {
        assertThat(shell.run(line, screen::add)).isPositive();
        assertThat(errors.toString()).hasLineCount(1);
        assertThat(shell.hasExited()).isFalse();
    }

    @Test
    void textFromTheFileCannotClearTheScreen() {
        shell.run("show neighbors alpha", screen::add);
        assertThat(Console.withoutColor(String.join("\n", screen)))
                .contains("a\\u001b[2Jb")
                .doesNotContain("\u001b");
    }

    @Test
    void anInterruptEndsTheCommandAndNotTheShell() {
        Thread.currentThread().interrupt();
        shell.run("show routes", screen::add);
        assertThat(Thread.interrupted()).isTrue();
        assertThat(screen).isEmpty();
        assertThat(shell.run("show routes", screen::add)).isZero();
        assertThat(errors.toString()).isEmpty();
    }

    @Test
    void thePagerShowsAScreenALineOrNoMore() throws IOException {
        ByteArrayOutputStream shown = new ByteArrayOutputStream();
        try (Terminal terminal = new DumbTerminal(new ByteArrayInputStream(" \nq".getBytes(UTF_8)), shown)) {
            terminal.setSize(new Size(80, 4));
            Pager pager = new Pager(terminal);
            assertThatThrownBy(() -> IntStream.range(0, 100).forEach(number -> pager.line("line" + number)))
                    .isInstanceOf(CancellationException.class);
        }
        assertThat(shown.toString(UTF_8)).contains("line6").doesNotContain("line7");
    }
}
