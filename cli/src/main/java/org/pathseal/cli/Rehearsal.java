package org.pathseal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.pathseal.cli.output.Console;

/** Runs through what short commands do, so that the launcher can archive the classes that they load. It opens no port. */
public final class Rehearsal {
    private Rehearsal() {}

    public static void main(String[] args) throws IOException {
        Path directory = Files.createTempDirectory("pathseal");
        Path configuration = Files.writeString(
                directory.resolve("p.conf"),
                "router { asn = 64500, id = 192.0.2.1 }, defaults = ${presets.ixp}, neighbors.a { address = 192.0.2.2, asn = 64501 }");
        Path rpki = Files.writeString(
                directory.resolve("rpki.json"),
                "{\"roas\": [{\"prefix\": \"192.0.2.0/24\", \"maxLength\": 24, \"asn\": 64501}]}");
        String nobody = directory.resolve("absent").toString();
        try {
            for (List<String> command : List.of(
                    List.of("--help"),
                    List.of("check", "-c", configuration.toString()),
                    List.of("validate", "--json", "--rpki", rpki.toString(), "192.0.2.0/24", "64501"),
                    List.of("validate", "--rpki", rpki.toString(), "192.0.2.0/24", "64501"),
                    List.of("show", "routes", "192.0.2.0/24", "-s", nobody),
                    List.of("explain", "192.0.2.1", "-s", nobody),
                    List.of("reload", "-s", nobody))) {
                Main.run(Console.system(), command.toArray(String[]::new));
            }
        } finally {
            for (Path file : List.of(configuration, rpki, directory)) {
                Files.delete(file);
            }
        }
    }
}
