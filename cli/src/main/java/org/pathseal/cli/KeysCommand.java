package org.pathseal.cli;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgpsec.CertificateRequest;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.cli.command.Report;
import org.pathseal.cli.output.Cells;
import org.pathseal.cli.output.Table;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.rtr.files.Slurm;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "keys",
        description = "BGPsec router keys.",
        synopsisSubcommandLabel = "COMMAND",
        subcommands = KeysCommand.Generate.class)
final class KeysCommand {
    @Command(
            name = "generate",
            description = "Write a new router key, its certificate request, and a SLURM file that asserts it.")
    static final class Generate extends Report {
        @Option(names = "--asn", required = true, paramLabel = "N", description = "The AS that the key signs for.")
        private String asn = "";

        @Option(
                names = "--out",
                required = true,
                paramLabel = "DIR",
                description = "Where the files go. None is overwritten.")
        private Path directory = Path.of("");

        @Option(
                names = "--router-id",
                paramLabel = "ADDRESS",
                description = "The BGP identifier, for the request's subject.")
        private String routerId = "0.0.0.0";

        @Override
        public void run() {
            int number = argument(asn, Asn::parseNonZero);
            IpAddress id = argument(routerId, IpAddress::parse);
            if (id.family() != Family.IPV4) {
                throw usage("a router ID is written as an IPv4 address");
            }
            Path keyFile = directory.resolve("router.pem");
            Path requestFile = directory.resolve("router.csr");
            Path slurmFile = directory.resolve("slurm.json");
            for (Path file : List.of(keyFile, requestFile, slurmFile)) {
                if (Files.exists(file, LinkOption.NOFOLLOW_LINKS)) {
                    throw new BadInputException(file + " exists already; choose another directory");
                }
            }
            SigningKey key = SigningKey.generate();
            RouterKey published = key.publicKey(number);
            try {
                Files.createDirectories(directory);
                KeyFiles.write(keyFile, key);
                Files.writeString(requestFile, CertificateRequest.pem(key, number, id.v4Bits()));
                Files.writeString(slurmFile, Slurm.asserting(published));
            } catch (IOException e) {
                throw BadInputException.of(directory, e);
            }
            Json result = Json.object()
                    .putUnsigned("asn", number)
                    .put("ski", HexFormat.of().withUpperCase().formatHex(published.ski()))
                    .put("pubkey", Base64.getEncoder().encodeToString(published.spki()))
                    .put("key", keyFile)
                    .put("request", requestFile)
                    .put("slurm", slurmFile);
            print(
                    result,
                    json -> Table.facts(console())
                            .row("Router key", published.toString())
                            .row(Cells.text(json, "key"), "the private key: set bgpsec.key to it")
                            .row(Cells.text(json, "request"), "the request, for your RPKI certificate authority")
                            .row(Cells.text(json, "slurm"), "until it is published, or in a lab: add it to rpki.slurm")
                            .print());
        }
    }
}
