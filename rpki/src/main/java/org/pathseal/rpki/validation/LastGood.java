package org.pathseal.rpki.validation;

import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.fetch.Source;
import org.pathseal.rpki.fetch.Store;
import org.pathseal.rpki.internal.Turn;

/**
 * Chooses between a publication point as fetched and its last good copy (RFC 9286 sections 4.2.1 and 6.6). A copy is one
 * file: the manifest's hash, number and time, and then each object's name, length and content.
 */
final class LastGood {
    private record Stamp(String hash, BigInteger number, long time) {
        static Stamp of(PublicationPoint point) {
            return new Stamp(
                    point.manifestHash(),
                    point.manifest().number(),
                    point.manifest().validity().from().getEpochSecond());
        }

        static Stamp read(DataInputStream in) throws IOException {
            return new Stamp(in.readUTF(), new BigInteger(in.readUTF()), in.readLong());
        }
    }

    private final @Nullable Store store;
    private final Findings findings;
    private final Instant now;

    /** Without a store, nothing is kept. */
    LastGood(@Nullable Store store, Findings findings, Instant now) {
        this.store = store;
        this.findings = findings;
        this.now = now;
    }

    /**
     * Returns what to use.
     *
     * @throws BadInputException if neither is usable
     */
    PublicationPoint choose(Issuer issuer, Source fetched, Turn turn) {
        if (store == null) {
            return PublicationPoint.read(issuer, fetched, now, turn);
        }
        Path file = store.entry(Store.Shelf.POINTS, issuer.id());
        PublicationPoint fresh;
        try {
            fresh = PublicationPoint.read(issuer, fetched, now, turn);
        } catch (BadInputException e) {
            return fallBack(issuer, file, Text.cause(e), turn).orElseThrow(() -> e);
        }
        Stamp stamp = Stamp.of(fresh);
        Optional<Stamp> kept = stamp(file);
        if (kept.isPresent() && kept.get().equals(stamp)) {
            return fresh;
        }
        // Once the copy has expired it no longer counts, so a CA whose numbers started again is not shut out for good.
        return kept.filter(old -> stamp.number().compareTo(old.number()) <= 0 || stamp.time() < old.time())
                .flatMap(old -> fallBack(
                        issuer,
                        file,
                        "manifest " + stamp.number() + " is not newer than manifest " + old.number(),
                        turn))
                .orElseGet(() -> keep(store, file, fresh));
    }

    private static DataInputStream open(Path file) throws IOException {
        return new DataInputStream(new BufferedInputStream(Files.newInputStream(file)));
    }

    private static Optional<Stamp> stamp(Path file) {
        try (DataInputStream in = open(file)) {
            return Optional.of(Stamp.read(in));
        } catch (IOException | NumberFormatException e) {
            return Optional.empty();
        }
    }

    private Optional<PublicationPoint> fallBack(Issuer issuer, Path file, String cause, Turn turn) {
        Map<String, byte[]> files = new HashMap<>();
        try (DataInputStream in = open(file)) {
            // The copy may come from a run with a larger heap.
            if (Files.size(file) > 2 * PublicationPoint.MAX_HEAP) {
                return Optional.empty();
            }
            turn.takeIf(Files.size(file) > PublicationPoint.LARGE_POINT_OCTETS);
            Stamp.read(in);
            for (int count = in.readInt(); count > 0; count--) {
                files.put(in.readUTF(), in.readNBytes(in.readInt()));
            }
            PublicationPoint point =
                    PublicationPoint.read(issuer, uri -> files.getOrDefault(uri.fileName(), Bytes.EMPTY), now, turn);
            findings.warn(issuer.certificate().manifest(), cause + "; its last good objects are used");
            return Optional.of(point);
        } catch (IOException | IllegalArgumentException e) {
            return Optional.empty();
        }
    }

    private PublicationPoint keep(Store into, Path file, PublicationPoint point) {
        try {
            into.replace(file, stream -> {
                DataOutputStream out = new DataOutputStream(stream);
                Stamp stamp = Stamp.of(point);
                out.writeUTF(stamp.hash());
                out.writeUTF(stamp.number().toString());
                out.writeLong(stamp.time());
                out.writeInt(point.files().size());
                for (Map.Entry<String, byte[]> object : point.files().entrySet()) {
                    out.writeUTF(object.getKey());
                    out.writeInt(object.getValue().length);
                    out.write(object.getValue());
                }
            });
        } catch (IOException e) {
            findings.warn(point.issuer().certificate().manifest(), "no copy can be kept: " + Text.cause(e));
        }
        return point;
    }
}
