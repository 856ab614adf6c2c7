package org.pathseal.rpki.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rpki.objects.Crl;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.ObjectFiles;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.ResourceCertificate;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.rpki.objects.RpkiObject;
import org.pathseal.rpki.objects.SignedObject;
import org.pathseal.rpki.objects.SubjectKey;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.objects.Validity;

/**
 * Writes a trust anchor and CAs below it into a directory. Writing again keeps the keys, issues everything anew, and revokes
 * what was there. The file {@code edition} holds the format, the RRDP session and the number of the last writing.
 */
public final class LabRepository {
    /** Where things went, and how many objects there are. */
    public record Written(Path tal, Path tree, int objects, long edition, Instant expires) {}

    private static final String FORMAT = "pathseal-lab 1";
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);
    private static final Resources EVERYTHING =
            Resources.of(Stream.of(Range.Kind.values()).map(Range::all).toList());

    private final Description description;
    private final Path directory;
    private final Path tree;
    private final Validity validity;
    private final Map<Location, byte[]> before = new HashMap<>();
    private final Map<Location, byte[]> after = Collections.synchronizedMap(new LinkedHashMap<>());
    private String session = UUID.randomUUID().toString();
    private long edition = 1;

    private LabRepository(Description description, Path directory, Validity validity) {
        this.description = description;
        this.directory = directory;
        this.tree = directory.resolve("repository");
        this.validity = validity;
    }

    /**
     * Writes what a description says.
     *
     * @throws BadInputException if that is wrong, or the directory holds something else than a lab
     */
    public static Written write(Path description, Path directory, Instant now, Duration lifetime) {
        Instant second = now.truncatedTo(ChronoUnit.SECONDS);
        try {
            return new LabRepository(
                            new Description(description),
                            directory,
                            new Validity(second.minus(CLOCK_SKEW), second.plus(lifetime)))
                    .write();
        } catch (IOException e) {
            throw BadInputException.of(directory, e);
        }
    }

    private Written write() throws IOException {
        readLastEdition();
        save(directory.resolve("edition"), (FORMAT + " " + session + " " + edition + "\n").getBytes(UTF_8));
        Path keys = Files.createDirectories(directory.resolve("keys"));
        LabKey signer = LabKey.in(keys.resolve("signer.der"));
        Authority anchor = authority(keys.resolve("anchor.der"), description.module.child("anchor.cer"), "anchor");
        Map<Location, byte[]> certificates = new ConcurrentHashMap<>();
        description.holders.entrySet().parallelStream().forEach(holder -> {
            String name = "ca-" + holder.getKey();
            Authority ca =
                    authority(keys.resolve(name + ".der"), anchor.directory().child(name + ".cer"), name);
            certificates.put(
                    ca.certificate(), anchor.certify(ca, holder.getValue().resources()));
            ObjectWriter writer = new ObjectWriter(ca, signer);
            publish(writer, objects(writer, holder.getValue()));
        });
        publish(new ObjectWriter(anchor, signer), certificates);
        byte[] root = anchor.certify(anchor, EVERYTHING);
        after.put(anchor.certificate(), root);
        replaceTree();
        List<Location> uris = new ArrayList<>(List.of(anchor.certificate()));
        if (description.notification.isPresent()) {
            RrdpWriter rrdp =
                    new RrdpWriter(directory.resolve("www"), description.notification.get(), session, edition);
            uris.add(0, new Location(false, rrdp.notification().authority(), "anchor.cer"));
            rrdp.save(uris.get(0), root);
            rrdp.write(before, after);
        }
        save(
                directory.resolve("rsyncd.conf"),
                ("port = " + description.module.port() + "\nuse chroot = no\n[" + description.module.path()
                                + "]\npath = "
                                + file(description.module).toAbsolutePath().normalize() + "\n")
                        .getBytes(UTF_8));
        Path tal = directory.resolve("lab.tal");
        save(tal, new Tal(List.of(), uris, anchor.key().published()).text().getBytes(UTF_8));
        return new Written(tal, tree, after.size(), edition, validity.until());
    }

    private void readLastEdition() throws IOException {
        Path record = Files.createDirectories(directory).resolve("edition");
        if (!Files.exists(record)) {
            if (Stream.of("repository", "keys", "www", "lab.tal", "rsyncd.conf")
                    .anyMatch(name -> Files.exists(directory.resolve(name)))) {
                throw new IOException(
                        "it is not a lab, and has files that would be replaced; choose another directory");
            }
            return;
        }
        Matcher fields = Pattern.compile(FORMAT + " ([\\p{XDigit}-]{36}) (\\d{1,12})\\s*")
                .matcher(InputFiles.readText(record, 1 << 20));
        if (!fields.matches()) {
            throw new IOException("its file \"edition\" is not of the format \"" + FORMAT + "\"");
        }
        session = fields.group(1);
        edition = Long.parseLong(fields.group(2)) + 1;
        try (Stream<Path> files = Files.walk(Files.createDirectories(tree))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                before.put(
                        Location.parse("rsync://" + tree.relativize(file)),
                        InputFiles.readBytes(file, RpkiObject.MAX_OCTETS));
            }
        }
    }

    private Authority authority(Path key, Location certificate, String name) {
        return new Authority(
                LabKey.in(key),
                certificate,
                description.module.child(name),
                description.notification,
                validity,
                CertificatePolicy.STRICT);
    }

    private static Map<Location, byte[]> objects(ObjectWriter writer, Description.Holder holder) {
        Map<Location, byte[]> files = new ConcurrentHashMap<>();
        Location place = writer.issuer().directory();
        holder.roas().parallelStream().forEach(vrp -> {
            Location uri = place.child(
                    (vrp.prefix() + "-" + vrp.maxLength() + "-" + Asn.format(vrp.asn())).replaceAll("[.:/]", "_")
                            + ".roa");
            files.put(uri, writer.roa(uri, vrp));
        });
        for (Aspa aspa : AspaTable.of(holder.aspas()).list()) {
            Location uri = place.child(Asn.format(aspa.customer()) + ".asa");
            files.put(uri, writer.aspa(uri, aspa));
        }
        for (RouterKey key : holder.keys()) {
            SubjectKey router = SubjectKey.read(key.spki());
            files.put(
                    place.child(Asn.format(key.asn()) + "-" + router.identifier() + ".cer"),
                    writer.issuer().certifyRouter(key.asn(), router));
        }
        return files;
    }

    private void publish(ObjectWriter writer, Map<Location, byte[]> objects) {
        Authority ca = writer.issuer();
        Map<Location, byte[]> files = new TreeMap<>(Comparator.comparing(Location::path));
        files.putAll(objects);
        files.put(
                ca.crl(),
                ca.revoke(
                        edition,
                        before.keySet().stream()
                                .filter(uri ->
                                        uri.path().startsWith(ca.directory().path() + "/"))
                                .flatMap(this::serialsIn)
                                .collect(Collectors.toSet())));
        after.putAll(files);
        after.put(ca.manifest(), writer.manifest(edition, files));
    }

    /** A file that someone has damaged, to see what happens, has none. */
    private Stream<BigInteger> serialsIn(Location uri) {
        try {
            RpkiObject object = ObjectFiles.read(file(uri));
            return object instanceof Crl crl
                    ? crl.revoked().stream()
                    : Stream.of(object instanceof SignedObject signed ? signed.certificate() : object)
                            .flatMap(item -> item instanceof ResourceCertificate issued
                                    ? Stream.of(issued.serial())
                                    : Stream.of());
        } catch (BadInputException e) {
            return Stream.of();
        }
    }

    /** Each manifest follows its files, and the anchor's comes last. A reader in between falls back to what it had. */
    private void replaceTree() throws IOException {
        for (Map.Entry<Location, byte[]> object : after.entrySet()) {
            save(file(object.getKey()), object.getValue());
        }
        for (Location uri : before.keySet()) {
            if (!after.containsKey(uri)) {
                Files.delete(file(uri));
            }
        }
    }

    private Path file(Location uri) {
        return tree.resolve(uri.authority()).resolve(uri.path());
    }

    static void save(Path file, byte[] content) throws IOException {
        Path draft = Files.createDirectories(file.toAbsolutePath().getParent()).resolve(file.getFileName() + ".draft");
        Files.move(Files.write(draft, content), file, StandardCopyOption.ATOMIC_MOVE);
    }
}
