package org.pathseal.bgpsec;

import static org.assertj.core.api.Assertions.assertThat;

import java.math.BigInteger;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateDecoder;
import org.pathseal.bgpsec.ecdsa.LibraryVerifier;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.testing.Corpus;
import org.pathseal.testing.Wire;

/** The input is the value of a BGPsec_PATH. Our verifier must agree with the library's. */
public class BgpsecFuzzTest {
    private static final Prefix PREFIX = Prefix.parse("192.0.2.0/24");
    private static final SigningKey KEY = new SigningKey(BigInteger.valueOf(8205));
    private static final KeyTable KEYS = KeyTable.of(List.of(KEY.publicKey(1), KEY.publicKey(2)));
    private static final Validator OURS = new SignatureValidator(KEYS, new Verification());
    private static final Validator LIBRARY = new SignatureValidator(KEYS, new LibraryVerifier());
    private static final Peer PEER =
            new Peer("", false, IpAddress.v4(1), 2, 1, Relation.PEER, false, IpAddress.v4(2), 3, 3);

    public static List<byte[]> seeds() {
        SecurePath first = KEY.extend(SecurePath.UNSTARTED, SecurePath.Hop.of(1, 1, false), 2, PREFIX);
        return List.of(
                first.toBytes(),
                KEY.extend(first, SecurePath.Hop.of(2, 3, false), 3, PREFIX).toBytes());
    }

    public static void fuzzerTestOneInput(byte[] input) {
        byte[] message = Wire.update(
                "",
                Wire.ORIGIN_IGP + "800e0d 000101 04 c0000201 00 18c00002" + "9021%04x".formatted(input.length)
                        + Wire.hex(input),
                "");
        Dialect dialect = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, Messages.MAX_EXTENDED_LENGTH);
        try {
            for (Update.Reach reach : new UpdateDecoder()
                    .decode(message, 0, dialect, Relation.PEER)
                    .announced()) {
                Announcement route = new Announcement(PREFIX, reach.attributes(), PEER);
                assertThat(reach.attributes().securePath().toBytes()).isEqualTo(input);
                assertThat(OURS.judgeAll(List.of(route))).containsExactly(LIBRARY.judge(route, Recorder.on()));
            }
        } catch (ProtocolException e) {
            throw new AssertionError("a BGPsec_PATH must never cost the session", e);
        }
    }

    @Test
    void knownInputsFindNoFault() throws Exception {
        Corpus.replay(getClass(), seeds(), BgpsecFuzzTest::fuzzerTestOneInput);
    }
}
