package org.pathseal.drafts.sobgp;

import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.drafts.common.Cursor;

/** A SECURITY message as received (section 4.2). TLVs of unknown types are passed over. */
record SecurityMessage(
        OptionalInt options, List<Request> requests, List<Integer> clusters, List<Certificate> certificates) {
    // Bit 0 is the leftmost.
    static final int SECURITY_FIRST = 1 << 31;
    static final int SENDS_VALIDATED = 1 << 30;
    static final int TAKES_VALIDATED = 1 << 29;
    static final int MAX_CLUSTERS = 16;

    private static final int OPTION = 1;
    private static final int REQUEST = 2;
    private static final int CLUSTER_LIST = 3;
    private static final int MAX_REQUESTS = 16;

    /** The three kinds of certificate have consecutive TLV types. */
    static SecurityMessage decode(byte[] message, int firstCertificateType, int maxLength) {
        OptionalInt options = OptionalInt.empty();
        List<Request> requests = new ArrayList<>();
        List<Integer> clusters = new ArrayList<>();
        List<Certificate> certificates = new ArrayList<>();
        for (Cursor in = Cursor.body(message, maxLength); in.hasMore(); ) {
            int type = in.u16();
            int length = in.u16();
            // The draft gives the option a length of 2 and four octets, and has the cluster list count identifiers.
            boolean shortOption = type == OPTION && length == 2 && in.left() == 4;
            Cursor value = new Cursor(in.take(type == CLUSTER_LIST ? 4 * length : shortOption ? 4 : length));
            if (type == OPTION) {
                options = OptionalInt.of(value.only(Cursor::i32));
            } else if (type == REQUEST) {
                requests.addAll(value.all(Request::read));
            } else if (type == CLUSTER_LIST) {
                clusters.addAll(value.all(Cursor::i32));
            } else if (type >= firstCertificateType && type < firstCertificateType + Certificate.Kind.values().length) {
                certificates.add(Certificate.decode(value.rest()));
            }
        }
        Cursor.require(
                requests.size() <= MAX_REQUESTS && clusters.size() <= MAX_CLUSTERS,
                "it has more than 16 requests or cluster identifiers");
        return new SecurityMessage(options, requests, clusters, certificates);
    }

    static byte[] option(int bits) {
        return Cursor.tlv(new ByteSink(), OPTION, Bytes.ofInt(bits)).toBytes();
    }

    static byte[] request(Request request) {
        byte[] body = Cursor.tlv(new ByteSink(), REQUEST, request.encode()).toBytes();
        Cursor.require(Messages.HEADER + body.length <= Messages.MAX_LENGTH, "the request does not fit in a message");
        return body;
    }

    @SuppressWarnings("EnumOrdinal") // the kinds are declared in the order of their codes
    static byte[] certificate(Certificate certificate, List<Integer> clusters, int firstCertificateType) {
        ByteSink out = new ByteSink();
        if (!clusters.isEmpty()) {
            out.u16(CLUSTER_LIST).u16(clusters.size());
            clusters.forEach(out::i32);
        }
        return Cursor.tlv(out, firstCertificateType + certificate.kind().ordinal(), certificate.encoded)
                .toBytes();
    }
}
