package org.pathseal.rpki.lab;

import java.nio.file.Path;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.bouncycastle.asn1.pkcs.CertificationRequest;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyFiles;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.pathseal.rov.Vrp;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Range;
import org.pathseal.rpki.objects.Resources;
import org.pathseal.rpki.objects.SubjectKey;

/** What a lab's repository is to say, read from lines of words. */
final class Description {
    /** What one CA signs. */
    record Holder(Set<Vrp> roas, Set<Aspa> aspas, Set<RouterKey> keys) {
        Resources resources() {
            return Resources.of(Stream.of(
                            roas.stream().map(vrp -> Range.of(vrp.prefix())),
                            aspas.stream().map(aspa -> Range.of(aspa.customer())),
                            keys.stream().map(key -> Range.of(key.asn())))
                    .flatMap(Function.identity())
                    .toList());
        }
    }

    private static final int MAX_OCTETS = 16 << 20;
    private static final int MAX_CAS = 1000;
    private static final int MAX_OBJECTS_IN_A_CA = 50_000;
    private static final Pattern PEM =
            Pattern.compile("-----BEGIN (?:NEW )?(CERTIFICATE REQUEST|PUBLIC KEY)-----([^-]*+)-");

    final Map<String, Holder> holders = new LinkedHashMap<>();
    Location module = Location.parse("rsync://localhost:8873/lab");
    Optional<Location> notification = Optional.empty();

    private final Path file;
    private String ca = "lab";

    Description(Path file) {
        this.file = file;
        List<String> lines = InputFiles.readText(file, MAX_OCTETS).lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i)
                    .replaceFirst("(^|\\s)#.*", "")
                    .replace('\u00a0', ' ')
                    .strip();
            try {
                if (!line.isEmpty()) {
                    read(line);
                }
            } catch (BadInputException e) {
                throw e.at(file + ":" + (i + 1));
            }
        }
    }

    private void read(String line) {
        List<String> words = List.of(line.split("[\\s,]+"));
        switch (words.isEmpty() ? "" : words.get(0).toLowerCase(Locale.ROOT)) {
            case "roa" -> {
                boolean hasMax = words.size() == 5 && words.get(2).equalsIgnoreCase("max");
                expect(words.size() == 3 || hasMax, "roa PREFIX [max LENGTH] AS");
                Prefix prefix = Prefix.parse(words.get(1));
                holder().roas()
                        .add(new Vrp(
                                prefix,
                                hasMax ? (int) Text.number(words.get(3), 0, 128) : prefix.length(),
                                Asn.parse(words.get(words.size() - 1))));
            }
            case "aspa" -> {
                expect(
                        words.size() > 3 && words.get(2).equalsIgnoreCase("providers"),
                        "aspa AS providers AS...; AS0 stands for none");
                Aspa aspa = new Aspa(
                        Asn.parseNonZero(words.get(1)),
                        words.stream().skip(3).map(Asn::parse).toList());
                if (aspa.authorises(aspa.customer())) {
                    throw new BadInputException("an AS cannot be its own provider");
                }
                holder().aspas().add(aspa);
            }
            case "router-key" -> {
                expect(words.size() > 2, "router-key AS FILE");
                holder().keys()
                        .add(routerKey(
                                Asn.parseNonZero(words.get(1)),
                                file.resolveSibling(line.split("[\\s,]+", 3)[2].replaceAll("^\"|\"$", ""))));
            }
            case "ca" -> {
                expect(
                        words.size() == 2 && words.get(1).matches("[\\w-]{1,60}"),
                        "ca NAME, of letters, digits and hyphens");
                ca = words.get(1);
            }
            case "rsync" -> {
                expect(words.size() == 2, "rsync rsync://HOST/MODULE");
                module = Location.parse(words.get(1));
                expect(module.isRsync() && module.equals(module.module()), "rsync rsync://HOST/MODULE");
            }
            case "rrdp" -> {
                expect(words.size() == 2, "rrdp https://HOST/notification.xml");
                notification = Optional.of(Location.parse(words.get(1)));
                expect(
                        !notification.get().isRsync()
                                && notification.get().hasPlainPath()
                                && words.get(1).endsWith(".xml"),
                        "rrdp https://HOST/notification.xml");
            }
            default ->
                throw new BadInputException(
                        Text.quote(line) + " does not start with roa, aspa, router-key, ca, rsync or rrdp");
        }
    }

    private Holder holder() {
        Holder holder = holders.computeIfAbsent(
                ca, name -> new Holder(new LinkedHashSet<>(), new LinkedHashSet<>(), new LinkedHashSet<>()));
        if (holders.size() > MAX_CAS
                || holder.roas().size() + holder.aspas().size() + holder.keys().size() >= MAX_OBJECTS_IN_A_CA) {
            throw new BadInputException(
                    "a lab may have " + MAX_CAS + " CAs of " + MAX_OBJECTS_IN_A_CA + " objects each");
        }
        return holder;
    }

    private static void expect(boolean holds, String form) {
        if (!holds) {
            throw new BadInputException("write it as: " + form);
        }
    }

    private static RouterKey routerKey(int asn, Path file) {
        Matcher pem = PEM.matcher(InputFiles.readText(file, 1 << 20));
        if (!pem.find()) {
            return KeyFiles.read(file).publicKey(asn);
        }
        SubjectKey key;
        try {
            byte[] der = Base64.getMimeDecoder().decode(pem.group(2));
            key = SubjectKey.read(
                    pem.group(1).equals("PUBLIC KEY")
                            ? der
                            : Asn1.encode(CertificationRequest.getInstance(der)
                                    .getCertificationRequestInfo()
                                    .getSubjectPublicKeyInfo()));
        } catch (RuntimeException e) {
            throw new BadInputException(file + ": the request or public key in it is damaged");
        }
        if (!key.isP256()) {
            throw new BadInputException(file + ": BGPsec needs a key on the curve P-256");
        }
        return new RouterKey(asn, HexFormat.of().parseHex(key.identifier()), key.encoded());
    }
}
