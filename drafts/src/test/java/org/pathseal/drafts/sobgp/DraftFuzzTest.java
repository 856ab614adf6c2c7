package org.pathseal.drafts.sobgp;

import static org.assertj.core.api.Assertions.assertThat;

import java.security.KeyPair;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.drafts.diagnostics.DiagnosticBodies;
import org.pathseal.input.BadInputException;
import org.pathseal.testing.Corpus;

/** The input is the body of a SECURITY message, and then of a diagnostic one. */
public class DraftFuzzTest {
    private static final int FIRST_TYPE = 32896;

    public static List<byte[]> seeds() {
        KeyPair key = Rsa.generate();
        EntityCertificate entity = Signer.selfSigned(1, key, 1, Instant.EPOCH, Instant.parse("2060-01-01T00:00:00Z"));
        Signer signer = new Signer(entity, key);
        return Stream.concat(
                        Stream.of(
                                        entity,
                                        signer.asPolicy(1, List.of(2), List.of(3)),
                                        signer.prefixPolicy(1, signer, List.of(Prefix.parse("10.0.0.0/8")), 24))
                                .map(certificate -> SecurityMessage.certificate(certificate, List.of(7), FIRST_TYPE)),
                        Corpus.hex(
                                "0001 0004 80000000 0002 0014 0001 0002 0003 0a000001 0005 0000000000000001",
                                "0017 000e 01020100 0001 01 02 100a01 100a02 0003 000a 0000000000000001 0017 0012 0009 0001 01 0a000000 08 02 0005 0003 001703")
                                .stream())
                .toList();
    }

    public static void fuzzerTestOneInput(byte[] input) {
        orRefused(() -> {
            SecurityMessage message =
                    SecurityMessage.decode(Messages.frame(251, input), FIRST_TYPE, Messages.MAX_LENGTH);
            CertificateStore store = new CertificateStore();
            for (Certificate certificate : message.certificates()) {
                store.add(
                        new CertificateStore.Entry(
                                certificate,
                                Optional.empty(),
                                List.of(),
                                certificate.kind() == Certificate.Kind.ENTITY),
                        Instant.EPOCH);
                assertThat(certificate.describe().toString()).contains("serial");
                assertThat(SecurityMessage.certificate(
                                        certificate, Collections.nCopies(SecurityMessage.MAX_CLUSTERS, 1), FIRST_TYPE)
                                .length)
                        .isLessThanOrEqualTo(Messages.MAX_LENGTH - Messages.HEADER);
            }
            message.requests()
                    .forEach(request -> assertThat(Request.read(new Cursor(request.encode())))
                            .isEqualTo(request));
        });
        orRefused(() -> assertThat(DiagnosticBodies.receive(input).toString()).contains("routes"));
    }

    private static void orRefused(Runnable reading) {
        try {
            reading.run();
        } catch (BadInputException refused) {
            assertThat(refused.getMessage()).isNotEmpty();
        }
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        Corpus.replay(getClass(), seeds(), DraftFuzzTest::fuzzerTestOneInput);
    }
}
