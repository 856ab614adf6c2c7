package org.pathseal.labs;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.pathseal.testing.Requirements;

/** An installed copy in a directory of this machine, so that the launcher does not start a build inside this one. */
final class Installation implements AutoCloseable {
    record Result(int code, String out, String err) {}

    private final Path directory;
    private final List<Process> started = new ArrayList<>();

    Installation(Path directory) throws IOException {
        this.directory = directory;
        install(directory.resolve("opt"));
        Files.createSymbolicLink(directory.resolve("pathseal"), Path.of("opt/bin/pathseal"));
    }

    /** Copies the launcher and the packaged jars. */
    static Path install(Path home) throws IOException {
        Path lib = Files.createDirectories(home.resolve("lib"));
        for (String source : List.of("cli/target", "cli/target/lib")) {
            try (Stream<Path> files = Files.list(Requirements.projectFile(source))) {
                for (Path jar :
                        files.filter(file -> file.toString().endsWith(".jar")).toList()) {
                    Files.copy(jar, lib.resolve(jar.getFileName()));
                }
            }
        }
        Path bin = Files.createDirectory(home.resolve("bin"));
        Files.copy(
                Requirements.projectFile("bin/pathseal"), bin.resolve("pathseal"), StandardCopyOption.COPY_ATTRIBUTES);
        return home;
    }

    /** Its output goes to NAME.out and NAME.err. */
    Process start(String name, String script) throws IOException {
        Process process = new ProcessBuilder("bash", "-c", script)
                .directory(directory.toFile())
                .redirectOutput(directory.resolve(name + ".out").toFile())
                .redirectError(directory.resolve(name + ".err").toFile())
                .start();
        started.add(process);
        process.getOutputStream().close();
        return process;
    }

    Result run(String script) throws IOException {
        int code = start("command", script).onExit().join().exitValue();
        return new Result(
                code,
                Files.readString(directory.resolve("command.out")),
                Files.readString(directory.resolve("command.err")));
    }

    @Override
    public void close() {
        started.forEach(process -> process.destroyForcibly().onExit().join());
    }
}
