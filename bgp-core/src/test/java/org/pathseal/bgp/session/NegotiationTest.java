package org.pathseal.bgp.session;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.bgp.session.Offer.Feature;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Open;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.testing.Wire;

class NegotiationTest {
    private static Negotiated agree(String capabilities, Feature... features) throws ProtocolException {
        return new Negotiation(
                        Bench.settings(Offer.Restart.OFF, features), Open.decode(Bench.open("192.0.2.9", capabilities)))
                .agree();
    }

    @ParameterizedTest
    @CsvSource({
        "64502, 90, 192.0.2.9, '', 0202",
        "0, 90, 192.0.2.9, '', 0202",
        "64501, 2, 192.0.2.9, '', 0206",
        "64501, 90, 0.0.0.0, '', 0203",
        "64501, 90, 192.0.2.9, 0104 00020001, 0207010400010001",
        "64501, 90, 192.0.2.9, 090100, 020b",
        "64501, 90, 192.0.2.9, 090103 090104, 020b",
        "64501, 90, 192.0.2.9, 090103 090103,",
        "64501, 90, 192.0.2.9, c803 010203,"
    })
    void anOpenIsJudgedByOurSettings(int asn, int holdSeconds, String id, String capabilities, String notification) {
        Bench bench = new Bench(Bench.settings(Offer.Restart.OFF, Feature.ROLE));
        assertThat(bench.incoming().receive(Wire.open(asn, holdSeconds, id, capabilities)).farewell)
                .isEqualTo(notification);
    }

    @ParameterizedTest
    @CsvSource({"true, false, 020b", "false, true, 02070703080001"})
    void aRequirementRefusesANeighborThatIsSilentOnIt(boolean strictRole, boolean requireBgpsec, String notification) {
        SessionSettings usual = Bench.settings(Offer.Restart.OFF, Feature.ROLE, Feature.BGPSEC_RECEIVE);
        Bench bench = new Bench(new SessionSettings(
                "alpha",
                usual.addresses(),
                64501,
                usual.offer(),
                usual.transport(),
                strictRole,
                requireBgpsec,
                usual.conduct()));
        assertThat(bench.incoming().receive(Bench.open("192.0.2.9", "")).farewell)
                .isEqualTo(notification);
    }

    @ParameterizedTest
    @CsvSource({"01, false, true", "02, true, false", "03, true, true", "07, false, false"})
    void addPathNeedsASenderAndAReceiver(String theirs, boolean inbound, boolean outbound) throws ProtocolException {
        Negotiated agreed = agree("4504 000101" + theirs, Feature.ADD_PATH_SEND, Feature.ADD_PATH_RECEIVE);
        assertThat(agreed.inbound().addPath().contains(Family.IPV4)).isEqualTo(inbound);
        assertThat(agreed.outbound().addPath().contains(Family.IPV4)).isEqualTo(outbound);
    }

    @ParameterizedTest
    @CsvSource({
        "0703 080001, true, false",
        "0703 070001, false, true",
        "0703 180001 0703 100001, false, false",
        "0703 080002, false, false"
    })
    void bgpsecIsAgreedForEachDirectionVersionAndFamily(String theirs, boolean inbound, boolean outbound)
            throws ProtocolException {
        Negotiated agreed = agree(theirs, Feature.BGPSEC_SEND, Feature.BGPSEC_RECEIVE);
        assertThat(agreed.inbound().bgpsec().contains(Family.IPV4)).isEqualTo(inbound);
        assertThat(agreed.outbound().bgpsec().contains(Family.IPV4)).isEqualTo(outbound);
    }

    @Test
    void bgpsecWithoutFourOctetNumbersFailsWithItsReason() throws ProtocolException {
        Negotiation negotiation = new Negotiation(
                Bench.settings(Offer.Restart.OFF, Feature.BGPSEC_RECEIVE),
                Open.decode(Wire.open(64501, 90, "192.0.2.9", "0104 00010001 0703 080001")));
        assertThat(negotiation.agree().inbound().bgpsec()).isEmpty();
        assertThat(negotiation.bgpsecFailure()).isEqualTo("4-octet AS numbers were not agreed");
    }
}
