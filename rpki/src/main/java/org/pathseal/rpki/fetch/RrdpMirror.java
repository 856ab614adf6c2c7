package org.pathseal.rpki.fetch;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Base64;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.function.Consumer;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.Location;

/**
 * The objects of one notification URI (RFC 8182 section 3.4). Each URI has its own copy, so no server can change another's
 * objects.
 */
final class RrdpMirror implements Mirror {
    /** Where the copy stands. It is absent from disk while the copy is being changed. */
    private record State(String session, BigInteger serial, String deltaHash, long octets, String modified) {}

    private static final long MAX_NOTIFICATION_OCTETS = 16 << 20;

    private final Location uri;
    private final Store store;
    private final Https https;
    private final Consumer<String> warnings;
    private final Path directory;
    private long octets;

    RrdpMirror(Location uri, Store store, Https https, Consumer<String> warnings) {
        this.uri = uri;
        this.store = store;
        this.https = https;
        this.warnings = warnings;
        this.directory = store.entry(Store.Shelf.RRDP, uri.toString());
    }

    @Override
    public byte[] read(Location file) {
        return Disk.readObject(directory.resolve(Hashes.sha256(file.toString())), file);
    }

    @Override
    public long octets() {
        return octets;
    }

    @Override
    public void update(Deadline deadline) throws IOException {
        Optional<State> known = state();
        octets = known.map(State::octets).orElse(0L);
        Path file = store.scratch();
        try {
            Optional<String> modified = https.download(
                    uri, true, known.map(State::modified).orElse(""), file, MAX_NOTIFICATION_OCTETS, deadline);
            if (modified.isEmpty()) {
                return;
            }
            Notification offer = Notification.read(file, new RrdpDocument(MAX_NOTIFICATION_OCTETS, deadline), uri);
            Optional<State> same = known.filter(state -> state.session().equals(offer.session()));
            if (same.isPresent() && offer.serial().compareTo(same.get().serial()) < 0) {
                throw new IOException("its serial went back from " + same.get().serial() + " to " + offer.serial());
            }
            if (same.isEmpty() || !followDeltas(same.get(), offer, file, deadline)) {
                takeSnapshot(offer, file, deadline);
            }
            String state = String.join(
                    "\n",
                    offer.session(),
                    offer.serial().toString(),
                    offer.deltaHash(offer.serial()),
                    Long.toString(octets),
                    modified.get());
            store.replace(directory.resolve("state"), out -> out.write(state.getBytes(UTF_8)));
        } finally {
            Files.deleteIfExists(file);
        }
    }

    private Optional<State> state() {
        try {
            String[] lines = Files.readString(directory.resolve("state")).split("\n", -1);
            return lines.length != 5
                    ? Optional.empty()
                    : Optional.of(new State(
                            lines[0], new BigInteger(lines[1]), lines[2], Long.parseLong(lines[3]), lines[4]));
        } catch (IOException | NumberFormatException e) {
            return Optional.empty();
        }
    }

    private boolean followDeltas(State known, Notification offer, Path file, Deadline deadline) {
        Optional<NavigableMap<BigInteger, Notification.Link>> chain = offer.deltasAfter(known.serial());
        String listed = offer.deltaHash(known.serial());
        // A delta that has changed since we took it means another history (RFC 9697).
        if (chain.isEmpty()
                || (!listed.isEmpty() && !known.deltaHash().isEmpty() && !listed.equals(known.deltaHash()))) {
            return false;
        }
        try {
            for (Map.Entry<BigInteger, Notification.Link> delta : chain.get().entrySet()) {
                RrdpDocument document = download(delta.getValue(), file, deadline);
                Files.deleteIfExists(directory.resolve("state"));
                document.read(
                        file,
                        "delta",
                        root -> expect(root, offer.session(), delta.getKey()),
                        change -> apply(change, directory));
            }
            return true;
        } catch (IOException | BadInputException e) {
            warnings.accept("a delta is refused, so the snapshot is used: " + Text.cause(e));
            return false;
        }
    }

    private void takeSnapshot(Notification offer, Path file, Deadline deadline) throws IOException {
        RrdpDocument document = download(offer.snapshot(), file, deadline);
        Path fresh = Files.createDirectory(store.scratch());
        try {
            octets = 0;
            document.read(file, "snapshot", root -> expect(root, offer.session(), offer.serial()), element -> {
                if (element.attributes().containsKey("hash")) {
                    throw new IOException("a snapshot replaces or withdraws an object");
                }
                apply(element, fresh);
            });
            Files.deleteIfExists(directory.resolve("state"));
            Disk.deleteTree(directory);
            Files.createDirectories(directory.getParent());
            Files.move(fresh, directory);
        } finally {
            Disk.deleteTree(fresh);
        }
    }

    private RrdpDocument download(Notification.Link link, Path file, Deadline deadline) throws IOException {
        https.download(link.uri(), true, "", file, MAX_OCTETS, deadline);
        RrdpDocument document = new RrdpDocument(MAX_OCTETS, deadline);
        if (!document.sha256(file).equals(link.hash())) {
            throw new IOException(Text.quote(link.uri().fileName()) + " does not match its hash");
        }
        return document;
    }

    private static void expect(RrdpDocument.Element root, String session, BigInteger serial) throws IOException {
        if (!root.require("session_id").equals(session) || !root.serial().equals(serial)) {
            throw new IOException("the " + root.name() + " has another session or serial than the notification says");
        }
    }

    private void apply(RrdpDocument.Element change, Path into) throws IOException {
        String name = change.require("uri");
        Path file = into.resolve(Hashes.sha256(canonical(name)));
        boolean withdraws = change.name().equals("withdraw");
        if (!withdraws && !change.name().equals("publish")) {
            throw new IOException("it has an unknown element");
        }
        if (withdraws || change.attributes().containsKey("hash")) {
            byte[] old = Files.exists(file) ? Files.readAllBytes(file) : null;
            if (old == null || !Hashes.sha256(old).equalsIgnoreCase(change.require("hash"))) {
                throw new IOException("it changes " + Text.quote(name) + ", which we do not hold with that hash");
            }
            Files.delete(file);
            octets -= Disk.occupied(old.length);
        }
        if (!withdraws) {
            byte[] content = decode(change.text());
            octets += Disk.occupied(content.length);
            if (octets > MAX_OCTETS) {
                throw new IOException("it holds more than " + (MAX_OCTETS >> 30) + " GiB");
            }
            try {
                Files.write(file, content, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
            } catch (java.nio.file.FileAlreadyExistsException e) {
                throw new IOException("it publishes " + Text.quote(name) + " twice", e);
            }
        }
    }

    /** One publisher's unusable URI must not cost the others their objects. It is kept where nothing will ask for it. */
    private static String canonical(String uri) {
        try {
            return Location.parse(uri).toString();
        } catch (BadInputException e) {
            return uri;
        }
    }

    private static byte[] decode(String base64) throws IOException {
        try {
            return Base64.getMimeDecoder().decode(base64);
        } catch (IllegalArgumentException e) {
            throw new IOException("an object is not in Base64", e);
        }
    }
}
