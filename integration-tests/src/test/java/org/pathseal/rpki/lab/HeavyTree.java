package org.pathseal.rpki.lab;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.pathseal.rov.Vrp;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.objects.Validity;

/** A well-signed repository with content that {@code rpki lab} would never write. It is here for that package's signers. */
public final class HeavyTree {
    private static final List<LabKey> KEYS =
            Stream.generate(LabKey::generate).limit(4).toList();
    private static final Resources EVERYTHING =
            Resources.of(Stream.of(Range.Kind.values()).map(Range::all).toList());

    public final Ca anchor;

    private final Path root;
    private final String server;

    /** Files go below the root, as {@code rpki.repository} reads them. The server is a host and a port. */
    public HeavyTree(Path root, String server) {
        this.root = root;
        this.server = server;
        this.anchor = new Ca("anchor", 1, Location.parse("rsync://" + server + "/m/anchor.cer"));
    }

    public Path file(String path) {
        return root.resolve(server).resolve("m").resolve(path);
    }

    /** Writes the anchor's files, also for a web server whose root is this one, and returns the TAL. */
    public Path finish() throws IOException {
        Authority own = anchor.authority;
        anchor.publish();
        new RrdpWriter(root, own.notification().orElseThrow(), new UUID(0, 0).toString(), 1)
                .write(Map.of(), anchor.files);
        byte[] certificate = own.certify(own, EVERYTHING);
        LabRepository.save(root.resolve("anchor.cer"), certificate);
        LabRepository.save(root.resolve(server).resolve("anchor.cer"), certificate);
        Tal tal = new Tal(
                List.of(),
                List.of(Location.parse("https://" + server + "/anchor.cer")),
                own.key().published());
        return Files.writeString(root.resolve("heavy.tal"), tal.text());
    }

    /** Its notification is NAME.xml. */
    public final class Ca {
        private final Map<Location, byte[]> files = new HashMap<>();
        private final Authority authority;
        private final int depth;

        private Ca(String name, int depth, Location certificate) {
            Instant now = Instant.now();
            this.depth = depth;
            this.authority = new Authority(
                    KEYS.get(depth),
                    certificate,
                    Location.parse("rsync://" + server + "/m/" + name),
                    Optional.of(Location.parse("https://" + server + "/" + name + ".xml")),
                    new Validity(now.minus(Duration.ofHours(1)), now.plus(Duration.ofDays(1))),
                    CertificatePolicy.STRICT);
        }

        public Ca child(String name) {
            return child(name, ObjectWriter.INHERITED);
        }

        public Ca child(String name, Resources resources) {
            Ca child = new Ca(name, depth + 1, authority.directory().child(name + ".cer"));
            put(name + ".cer", authority.certify(child.authority, resources));
            return child;
        }

        public Ca put(String name, byte[] content) {
            files.put(authority.directory().child(name), content);
            return this;
        }

        public byte[] get(String name) {
            return files.get(authority.directory().child(name));
        }

        public Ca roa(Vrp vrp) {
            return put("a.roa", writer().roa(authority.directory().child("a.roa"), vrp));
        }

        private ObjectWriter writer() {
            return new ObjectWriter(authority, KEYS.get(0));
        }

        public void publish() throws IOException {
            files.put(authority.crl(), authority.revoke(1, List.of()));
            files.put(authority.manifest(), writer().manifest(1, files));
            for (Map.Entry<Location, byte[]> file : files.entrySet()) {
                LabRepository.save(root.resolve(server).resolve(file.getKey().path()), file.getValue());
            }
        }
    }
}
