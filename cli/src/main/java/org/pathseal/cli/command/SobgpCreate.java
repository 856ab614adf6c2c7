package org.pathseal.cli.command;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.KeyPair;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.cli.output.Cells;
import org.pathseal.drafts.sobgp.Certificate;
import org.pathseal.drafts.sobgp.EntityCertificate;
import org.pathseal.drafts.sobgp.Rsa;
import org.pathseal.drafts.sobgp.Signer;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "create",
        description = "Make a certificate.",
        synopsisSubcommandLabel = "KIND",
        subcommands = {SobgpCreate.Entity.class, SobgpCreate.AsPolicy.class, SobgpCreate.PrefixPolicy.class})
final class SobgpCreate {
    private static final String ENTITY = "An entity is two files: NAME.cer and NAME.key.";

    /** What the three kinds share. */
    abstract static class Create extends Report {
        @Option(
                names = "--serial",
                paramLabel = "N",
                description = "A higher one replaces a policy (default: the time).")
        private String serial = Long.toString(Instant.now().getEpochSecond());

        final int serial() {
            return argument(serial, text -> (int) Text.number(text, 0, 0xffffffffL));
        }

        final List<Integer> asns(List<String> typed) {
            return typed.stream().map(text -> argument(text, Asn::parseNonZero)).toList();
        }

        static Path file(Path entity, String suffix) {
            return Path.of(entity.toString().replaceFirst("\\.(cer|key)$", "") + suffix);
        }

        static Signer signer(Path entity) {
            return new Signer(EntityCertificate.readEntity(file(entity, ".cer")), Rsa.read(file(entity, ".key")));
        }

        final void write(Path file, Certificate certificate) {
            try {
                Files.write(file, certificate.encoded(), StandardOpenOption.CREATE_NEW);
            } catch (IOException e) {
                throw BadInputException.of(file, e);
            }
            print(
                    certificate.describe().put("file", file),
                    json -> console().line("Wrote " + Cells.text(json, "file")));
        }
    }

    @Command(
            name = "entity",
            description = {"Bind a key to an AS. The key is made if it is not there.", ENTITY})
    static final class Entity extends Create {
        @Option(names = "--asn", required = true, paramLabel = "N", description = "The AS.")
        private String asn = "";

        @Option(names = "--out", required = true, paramLabel = "ENTITY", description = "The new entity.")
        private Path out = Path.of("");

        @Option(
                names = "--issuer",
                paramLabel = "ENTITY",
                description = "Who signs (default: itself, as for an anchor).")
        private @Nullable Path issuer;

        @Option(names = "--days", paramLabel = "N", description = "How long it is valid (default: 365).")
        private String days = "365";

        @Override
        public void run() {
            int number = argument(asn, Asn::parseNonZero);
            int serial = serial();
            Instant from = Instant.now().minus(Duration.ofMinutes(5));
            Instant until = Instant.now().plus(Duration.ofDays(argument(days, text -> Text.number(text, 1, 36_500))));
            Signer signer = issuer == null ? null : signer(issuer);
            KeyPair key = Rsa.readOrCreate(file(out, ".key"));
            write(
                    file(out, ".cer"),
                    signer == null
                            ? Signer.selfSigned(number, key, serial, from, until)
                            : signer.entity(number, key.getPublic(), serial, from, until));
        }
    }

    @Command(
            name = "as-policy",
            description = {"List an AS's neighbors.", ENTITY})
    static final class AsPolicy extends Create {
        @Option(names = "--entity", required = true, paramLabel = "ENTITY", description = "The AS, which signs.")
        private Path entity = Path.of("");

        @Option(names = "--transit", split = ",", paramLabel = "N", description = "Its transit neighbors.")
        private List<String> transit = new ArrayList<>();

        @Option(names = "--non-transit", split = ",", paramLabel = "N", description = "Its other neighbors.")
        private List<String> nonTransit = new ArrayList<>();

        @Option(names = "--out", required = true, paramLabel = "FILE", description = "The new file.")
        private Path out = Path.of("");

        @Override
        public void run() {
            write(out, signer(entity).asPolicy(serial(), asns(transit), asns(nonTransit)));
        }
    }

    @Command(
            name = "prefix-policy",
            description = {"Let an AS originate prefixes.", ENTITY})
    static final class PrefixPolicy extends Create {
        @Option(
                names = "--entity",
                required = true,
                paramLabel = "ENTITY",
                description = "The origin, which signs the policy.")
        private Path entity = Path.of("");

        @Option(
                names = "--authority",
                required = true,
                paramLabel = "ENTITY",
                description = "Who signs the Authcert inside it.")
        private Path authority = Path.of("");

        @Option(names = "--max-length", paramLabel = "N", description = "The longest prefix allowed.")
        private String maxLength = "0";

        @Option(names = "--out", required = true, paramLabel = "FILE", description = "The new file.")
        private Path out = Path.of("");

        @Parameters(arity = "1..*", paramLabel = "PREFIX", description = "The prefixes.")
        private List<String> prefixes = new ArrayList<>();

        @Override
        public void run() {
            List<Prefix> parsed =
                    prefixes.stream().map(text -> argument(text, Prefix::parse)).toList();
            write(out, signer(entity).prefixPolicy(serial(), signer(authority), parsed, argument(maxLength, text ->
                    (int) Text.number(text, 0, 128))));
        }
    }
}
