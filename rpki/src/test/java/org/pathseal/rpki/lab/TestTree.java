package org.pathseal.rpki.lab;

import static org.pathseal.rpki.lab.Asn1.sequence;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Encodable;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.DERIA5String;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.rov.Vrp;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Oids;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.ResourceCertificate;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.rpki.objects.Roa;
import org.pathseal.rpki.objects.SubjectKey;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.objects.Validity;
import org.pathseal.testing.Wire;

/** A repository with whatever faults a test wants, written as {@code host/path}. */
public final class TestTree {
    public static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

    private static final List<LabKey> KEYS =
            IntStream.range(0, 5).mapToObj(i -> LabKey.generate()).toList();

    private final Path root;

    public TestTree(Path root) {
        this.root = root;
    }

    public Path file(String path) {
        return root.resolve("repo.test/m").resolve(path);
    }

    /** Keys are numbered from 1 to 4. */
    public Ca anchor(String name, int key) {
        Ca anchor = new Ca(name, key, Location.parse("rsync://repo.test/m/" + name + ".cer"));
        save(
                anchor.certificate,
                anchor.authority().certify(anchor.authority(), resources("10.0.0.0/8 2001:db8::/32 AS64501")));
        return anchor;
    }

    public static byte[] someCrl() {
        return new TestTree(Path.of("")).new Ca("a", 1, Location.parse("rsync://repo.test/m/a.cer"))
                .authority()
                .revoke(1, List.of(BigInteger.TEN));
    }

    public static Resources resources(String list) {
        return list.equals("inherit")
                ? ObjectWriter.INHERITED
                : Resources.of(Stream.of(list.split(" "))
                        .map(item -> item.startsWith("AS") ? Range.of(Asn.parse(item)) : Range.of(Prefix.parse(item)))
                        .toList());
    }

    private void save(Location uri, byte[] content) {
        try {
            LabRepository.save(root.resolve(uri.authority()).resolve(uri.path()), content);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Its settings apply to what it issues next. */
    public final class Ca {
        public final Map<Location, byte[]> files = new LinkedHashMap<>();
        public CertificatePolicy policy = CertificatePolicy.STRICT;
        public int days = 100;
        public long number;

        private final LabKey key;
        private final Location certificate;
        private final Location directory;
        private final List<BigInteger> revoked = new ArrayList<>();

        private Ca(String name, int key, Location certificate) {
            this.key = KEYS.get(key);
            this.certificate = certificate;
            this.directory = Location.parse("rsync://repo.test/m/" + name);
        }

        private Authority authority() {
            return new Authority(
                    key,
                    certificate,
                    directory,
                    Optional.empty(),
                    new Validity(NOW.minusSeconds(60), NOW.plus(Duration.ofDays(days))),
                    policy);
        }

        private ObjectWriter writer() {
            return new ObjectWriter(authority(), KEYS.get(0));
        }

        public Tal tal() {
            return new Tal(List.of(), List.of(certificate), key.published());
        }

        public Ca child(String name, int childKey, String resources) {
            Ca child = new Ca(name, childKey, directory.child(name + ".cer"));
            files.put(child.certificate, authority().certify(child.authority(), resources(resources)));
            return child;
        }

        public Ca put(String name, byte[] content) {
            files.put(directory.child(name), content);
            return this;
        }

        public byte[] get(String name) {
            return files.get(directory.child(name));
        }

        public Ca roa(String name, String prefix) {
            Prefix parsed = Prefix.parse(prefix);
            return put(
                    name + ".roa",
                    writer().roa(directory.child(name + ".roa"), new Vrp(parsed, parsed.length(), 64501)));
        }

        public Ca aspa(int customer, Integer... providers) {
            return put(
                    customer + ".asa",
                    writer().aspa(directory.child(customer + ".asa"), new Aspa(customer, List.of(providers))));
        }

        public Ca router(int asn) {
            return put(
                    asn + ".cer",
                    authority()
                            .certifyRouter(
                                    asn,
                                    SubjectKey.read(
                                            SigningKey.generate().publicKey(asn).spki())));
        }

        /** A signed object around any content, given in hexadecimal. */
        public byte[] wrap(String type, String resources, String content) {
            return writer().wrap(
                            directory.child("any.roa"),
                            type,
                            resources(resources),
                            ASN1Sequence.getInstance(Wire.bytes(content)));
        }

        public Ca tak(Ca predecessor, Ca successor) {
            List<ASN1Encodable> fields = new ArrayList<>(List.of(takKey()));
            Optional.ofNullable(predecessor).ifPresent(ca -> fields.add(Asn1.explicit(0, ca.takKey())));
            Optional.ofNullable(successor).ifPresent(ca -> fields.add(Asn1.explicit(1, ca.takKey())));
            return put(
                    "key.tak",
                    writer().wrap(
                                    directory.child("key.tak"),
                                    Oids.TAK,
                                    ObjectWriter.INHERITED,
                                    sequence(fields.stream())));
        }

        private ASN1Encodable takKey() {
            return sequence(sequence(), sequence(new DERIA5String(certificate.toString())), Asn1.key(key.published()));
        }

        /** It stays on the manifest. */
        public Ca revoke(String name) {
            revoked.add(
                    (name.endsWith(".roa") ? Roa.read(get(name)).certificate() : ResourceCertificate.read(get(name)))
                            .serial());
            return this;
        }

        public Ca publish() {
            files.put(authority().crl(), authority().revoke(++number, revoked));
            files.forEach(TestTree.this::save);
            save(authority().manifest(), writer().manifest(number, files));
            return this;
        }
    }
}
