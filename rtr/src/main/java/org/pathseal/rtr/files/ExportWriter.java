package org.pathseal.rtr.files;

import java.nio.file.Path;
import java.time.Instant;
import java.util.Base64;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.Json;
import org.pathseal.rov.Vrp;
import org.pathseal.rtr.data.RpkiData;

/** Writes the JSON of rpki-client, in order and a record to a line. */
public final class ExportWriter {
    private final Consumer<String> out;
    private final Map<Object, Provenance> provenance;

    private ExportWriter(Consumer<String> out, Map<Object, Provenance> provenance) {
        this.out = out;
        this.provenance = provenance;
    }

    public static void write(RpkiData data, Instant built, Consumer<String> lines) {
        new ExportWriter(lines, Map.of()).write(data, built);
    }

    /** The keys of the provenance are VRPs, router keys, and the customers of ASPAs. */
    public static void write(RpkiData data, Map<Object, Provenance> provenance, Instant built, Consumer<String> lines) {
        new ExportWriter(lines, provenance).write(data, built);
    }

    /**
     * Rewrites an export of any kind. Records keep their trust anchor and their expiry, the latest if they are repeated.
     *
     * @param now records that have expired by then are left out
     * @throws BadInputException before anything is written
     */
    public static Export convert(Path file, Instant now, Instant built, Consumer<String> lines) {
        Map<Object, Provenance> provenance = new HashMap<>();
        Export export = Export.read(
                file, new ExportRecords(now, (key, found) -> provenance.merge(key, found, Provenance::longerLived)));
        new ExportWriter(lines, provenance).write(export.data(), built);
        return export;
    }

    private void write(RpkiData data, Instant built) {
        Json metadata = Json.object()
                .put("buildtime", Instant.ofEpochSecond(built.getEpochSecond()))
                .put("vrps", data.vrps().size())
                .put("aspas", data.aspas().size())
                .put("bgpsec_pubkeys", data.keys().size());
        out.accept("{\"metadata\":" + metadata + ",");
        list("roas", data.vrps().stream().map(this::roa), ",");
        list("aspas", data.aspas().list().stream().map(this::aspa), ",");
        list("bgpsec_keys", data.keys().list().stream().map(this::key), "}");
    }

    private void list(String name, Stream<Json> records, String end) {
        out.accept("\"" + name + "\":[");
        String[] waiting = {""};
        records.forEachOrdered(next -> {
            if (!waiting[0].isEmpty()) {
                out.accept(waiting[0] + ",");
            }
            waiting[0] = next.toString();
        });
        out.accept(waiting[0] + "]" + end);
    }

    private Json roa(Vrp vrp) {
        return described(
                vrp,
                Json.object()
                        .putUnsigned("asn", vrp.asn())
                        .put("prefix", vrp.prefix())
                        .put("maxLength", vrp.maxLength()));
    }

    private Json aspa(Aspa aspa) {
        return described(
                aspa.customer(),
                Json.object()
                        .putUnsigned("customer_asid", aspa.customer())
                        .put(
                                "providers",
                                aspa.providers().stream()
                                        .map(Integer::toUnsignedLong)
                                        .toList()));
    }

    private Json key(RouterKey key) {
        return described(
                key,
                Json.object()
                        .putUnsigned("asn", key.asn())
                        .put("ski", HexFormat.of().withUpperCase().formatHex(key.ski()))
                        .put("pubkey", Base64.getEncoder().encodeToString(key.spki())));
    }

    private Json described(Object key, Json fields) {
        Provenance known = provenance.getOrDefault(key, Provenance.UNKNOWN);
        Json named = known.anchor().isEmpty() ? fields : fields.put("ta", known.anchor());
        return known.expires() == Provenance.NEVER ? named : named.put("expires", known.expires());
    }
}
