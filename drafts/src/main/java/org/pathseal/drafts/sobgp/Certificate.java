package org.pathseal.drafts.sobgp;

import java.nio.file.Path;
import java.security.PublicKey;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** A certificate of draft-weis-sobgp-certificates-01. Two are the same if their encodings are. */
public abstract sealed class Certificate permits EntityCertificate, PolicyCertificate {
    /** In the order of their request types, and of their TLVs. */
    public enum Kind {
        ENTITY,
        AS_POLICY,
        PREFIX_POLICY
    }

    /** An entity certificate, by its issuer and serial number. */
    record Reference(int issuer, long serial) {}

    /** One signature that must verify, with the key of an entity certificate of that AS. With no references, any will do. */
    record Proof(int signer, List<Reference> references, Predicate<PublicKey> verifies) {}

    /** What still fits in a message beside a full cluster list. */
    static final int MAX_OCTETS = 4000;

    private static final Pattern PEM = Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*+)-");

    final byte[] encoded;

    Certificate(byte[] encoded) {
        Cursor.require(encoded.length <= MAX_OCTETS, "a certificate is longer than " + MAX_OCTETS + " octets");
        this.encoded = encoded;
    }

    public static Certificate decode(byte[] encoded) {
        return encoded.length > 0 && Bytes.u8(encoded, 0) == PolicyBody.MARKER
                ? new PolicyCertificate(encoded)
                : new EntityCertificate(encoded);
    }

    public static Certificate read(Path file) {
        byte[] bytes = InputFiles.readBytes(file, 1 << 20);
        Matcher pem = PEM.matcher(InputFiles.decode(bytes));
        try {
            return decode(pem.find() ? Base64.getMimeDecoder().decode(pem.group(1)) : bytes);
        } catch (IllegalArgumentException e) {
            throw new BadInputException(file + ": " + Text.cause(e));
        }
    }

    public byte[] encoded() {
        return encoded.clone();
    }

    public abstract Kind kind();

    /** The AS that it is about. */
    public abstract int asn();

    abstract long serial();

    abstract List<Proof> proofs();

    List<Prefix> prefixes() {
        return List.of();
    }

    public Json describe() {
        return Json.object()
                .put("kind", Text.label(kind()))
                .putUnsigned("asn", asn())
                .put("serial", serial())
                .put(
                        "signers",
                        proofs().stream()
                                .map(proof -> Integer.toUnsignedLong(proof.signer()))
                                .distinct()
                                .toList())
                .put("prefixes", prefixes());
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Certificate that && Arrays.equals(encoded, that.encoded);
    }

    @Override
    public final int hashCode() {
        return Bytes.hash(encoded);
    }
}
