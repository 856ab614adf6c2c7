package org.pathseal.daemon.config;

import java.nio.file.Files;
import java.nio.file.Path;

/** Where the control socket is when nobody says. */
public final class SocketPaths {
    private static final Path SYSTEM = Path.of("/run/pathseal/control.sock");

    private SocketPaths() {}

    static Path forDaemon() {
        if ("root".equals(System.getProperty("user.name"))) {
            return SYSTEM;
        }
        String runtime = System.getenv("XDG_RUNTIME_DIR");
        return runtime == null || runtime.isEmpty()
                ? Path.of(System.getProperty("user.home"), ".pathseal", "control.sock")
                : Path.of(runtime, "pathseal", "control.sock");
    }

    /** The user's own daemon if one has run, and otherwise the system's. */
    public static Path forClient() {
        String named = System.getenv("PATHSEAL_SOCKET");
        if (named != null && !named.isEmpty()) {
            return Path.of(named);
        }
        return Files.exists(forDaemon()) ? forDaemon() : SYSTEM;
    }
}
