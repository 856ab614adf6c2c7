package org.pathseal.drafts.sobgp;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.input.BadInputException;

/**
 * Asks for certificates (section 4.2.2). Indicators of one type are alternatives, and all types must hold.
 *
 * @param kind empty for any
 */
public record Request(
        Optional<Certificate.Kind> kind,
        List<Integer> origins,
        List<Integer> signers,
        List<IpAddress> addresses,
        List<Long> firstSerials,
        List<Long> lastSerials) {
    private static final int MAX_INDICATORS = 32;

    static Request read(Cursor in) {
        int type = in.u16();
        Cursor.require(type >= 1 && type <= 4, "a request has the unknown type " + type);
        Request request = new Request(
                type == 1 ? Optional.empty() : Optional.of(Certificate.Kind.values()[type - 2]),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>(),
                new ArrayList<>());
        int count = in.u16();
        Cursor.require(count <= MAX_INDICATORS, "a request has more than " + MAX_INDICATORS + " indicators");
        for (int i = 0; i < count; i++) {
            int indicator = in.u16();
            // The text has two reserved octets here, and the figure does not. No indicator has the type 0.
            switch (indicator == 0 && i == 0 ? in.u16() : indicator) {
                case 1 -> request.origins.add(in.i32());
                case 2 -> request.signers.add(in.i32());
                case 3 -> request.addresses.add(IpAddress.v4(in.i32()));
                case 4 -> request.addresses.add(IpAddress.read(Family.IPV6, in.take(16), 0));
                case 5 -> request.firstSerials.add(in.i64());
                case 6 -> request.lastSerials.add(in.i64());
                default -> throw new BadInputException("a request has an unknown indicator");
            }
        }
        return request;
    }

    @SuppressWarnings("EnumOrdinal") // the kinds are declared in the order of their codes
    byte[] encode() {
        ByteSink out = new ByteSink()
                .u16(kind.map(one -> one.ordinal() + 2).orElse(1))
                .u16(Stream.of(origins, signers, addresses, firstSerials, lastSerials)
                        .mapToInt(List::size)
                        .sum());
        origins.forEach(asn -> out.u16(1).i32(asn));
        signers.forEach(asn -> out.u16(2).i32(asn));
        addresses.forEach(address -> address.writeTo(out.u16(address.family() == Family.IPV4 ? 3 : 4)));
        firstSerials.forEach(serial -> out.u16(5).i64(serial));
        lastSerials.forEach(serial -> out.u16(6).i64(serial));
        return out.toBytes();
    }

    /** Section 5.4. Only a prefix policy has addresses. */
    public boolean isConsistent() {
        return addresses.isEmpty() || kind.orElse(Certificate.Kind.PREFIX_POLICY) == Certificate.Kind.PREFIX_POLICY;
    }

    boolean matches(Certificate certificate) {
        return kind.orElse(certificate.kind()) == certificate.kind()
                && any(origins, asn -> asn == certificate.asn())
                && any(signers, asn -> certificate.proofs().stream().anyMatch(proof -> proof.signer() == asn))
                && any(
                        addresses,
                        address ->
                                certificate.prefixes().stream().anyMatch(prefix -> prefix.covers(Prefix.host(address))))
                && any(firstSerials, first -> Long.compareUnsigned(certificate.serial(), first) >= 0)
                && any(lastSerials, last -> Long.compareUnsigned(certificate.serial(), last) <= 0);
    }

    private static <T> boolean any(List<T> indicators, Predicate<T> holds) {
        return indicators.isEmpty() || indicators.stream().anyMatch(holds);
    }
}
