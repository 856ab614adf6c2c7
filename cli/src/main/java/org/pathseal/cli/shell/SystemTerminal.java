package org.pathseal.cli.shell;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;
import org.jline.utils.OSUtils;

/** Opens the terminal that the process runs on. */
final class SystemTerminal {
    private SystemTerminal() {}

    static Terminal open() throws IOException {
        // JLine would look for these on PATH, where a project's own "test" script may come first.
        OSUtils.TEST_COMMAND = systemProgram("test");
        OSUtils.TTY_COMMAND = systemProgram("tty");
        OSUtils.STTY_COMMAND = systemProgram("stty");
        OSUtils.INFOCMP_COMMAND = systemProgram("infocmp");
        // Asking the terminal about itself would swallow what is typed meanwhile.
        return TerminalBuilder.builder()
                .system(true)
                .dumb(true)
                .graphemeCluster(false)
                .build();
    }

    /** The program need not exist, since JLine does without one that it cannot start. */
    private static String systemProgram(String name) {
        Path usual = Path.of("/usr/bin", name);
        return (Files.isExecutable(usual) ? usual : Path.of("/bin", name)).toString();
    }
}
