package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

class DiagnosticsTest {
    private static final int TYPE = 250;
    private static final String CAPABILITY = "ef02 0000";
    private static final String WRONG_ORIGIN = "0017 000e 01 02 01 00 0001 01 02 100a01 100a02";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private RawPeer start(String more) {
        rs.write("vrps.csv", "ASN,IP Prefix,Max Length\nAS64502,10.0.0.0/8,16\n");
        rs.start(TestDaemon.members(2, 3)
                + "defaults { diagnostics = true, import.rov = drop }, rpki.files = [vrps.csv]\n" + more);
        return rs.connect(2, 64502, CAPABILITY, Dialect.PLAIN);
    }

    private static String hex(String spaced) {
        return spaced.replace(" ", "");
    }

    private static String ask(RawPeer peer, String tlvs) {
        int before = peer.received(TYPE).size();
        peer.send(Wire.message(TYPE, tlvs));
        return await().until(() -> peer.received(TYPE), all -> all.size() > before)
                .get(before);
    }

    @Test
    void routesThatAreNotValidAreReportedInBatchesWithTheirReason() {
        RawPeer peer = start("diagnostics.interval = 1s");
        RawPeer plain = rs.connect(3);
        assertThat(peer.received(1).get(0)).contains(hex(CAPABILITY));
        plain.announce("10.9.0.0/16");
        peer.send(Wire.update("", peer.attributes(), "100a03 180a0400 080b"));
        await().untilAsserted(() -> assertThat(String.join("", peer.received(TYPE)))
                .contains(
                        hex("0017 000c 01 02 02 00 0001 01 01 180a0400"), hex("0017 000a 01 01 00 00 0001 01 01 080b"))
                .doesNotContain("100a03"));
        peer.send(Wire.update(
                "",
                peer.attributes(666),
                IntStream.range(0, 600).mapToObj("180a%04x"::formatted).collect(Collectors.joining())));
        await().until(() -> String.join("", peer.received(TYPE)).contains("180a0257"));
        assertThat(peer.received(TYPE)).hasSizeLessThan(5);
        assertThat(plain.received(TYPE)).isEmpty();
    }

    @Test
    void queriesAreAnsweredWithinALimitEvenWhenReportsAreDeclined() {
        RawPeer peer = start("diagnostics.interval = 1h");
        assertThat(ask(peer, "0002 0004 0017 0000" + "0003 000a 7f000002 00000001 0000"))
                .isEqualTo(hex("0006 000e 0002 0003 0005 0006 0011 0012 0017"));
        peer.send(Wire.update("", peer.attributes(666), "100a01 100a02"));
        peer.announce("10.3.0.0/16");
        rs.connect(3).announce("11.0.0.0/8");
        rs.awaitOutcome("11.0.0.0/8", "accepted");
        String all = "0003 000a 7f000002 00000002 0017";
        assertThat(ask(peer, all)).isEqualTo(hex(WRONG_ORIGIN.replace("000e", "0016") + "7f000002 00000002"));
        assertThat(ask(peer, all + "0001 0002 ffff" + "0063 0000")).isEqualTo(hex("0005 0009 0001 04 0017 03 0063 02"));
        assertThat(ask(peer, "0011 0007 0001 01 0a010203"))
                .isEqualTo(hex("0012 0009 0001 01 0a010000 10 03" + "0017 000b 01 02 01 00 0001 01 01 100a01"));
        assertThat(ask(peer, "0011 0008 0001 01 0a030000 10")).isEqualTo(hex("0012 0009 0001 01 0a030000 10 02"));
        assertThat(ask(peer, "0011 0008 0001 01 0b000000 08")).isEqualTo(hex("0012 0009 0001 01 0b000000 08 01"));
        assertThat(peer.received(TYPE)).hasSize(6);
    }

    @Test
    void ourQueryGoesOutAndItsAnswerIsShown() {
        RawPeer peer = start("");
        rs.ask("diagnostics query", "name", "n2");
        rs.ask("diagnostics query", "name", "n2", "prefix", "10.1.0.0/16");
        await().untilAsserted(() -> assertThat(peer.received(TYPE))
                .containsExactly(hex("0003 000a 7f000001 00000001 0017"), hex("0011 0008 0001 01 0a010000 10")));
        peer.send(Wire.message(TYPE, WRONG_ORIGIN));
        await().untilAsserted(() -> assertThat(rs.ask("show diagnostics").toString())
                .contains("\"prefix\":\"10.2.0.0/16\",\"state\":\"invalid\",\"reason\":\"no ROA names its origin\""));
        rs.connect(3);
        assertThatThrownBy(() -> rs.ask("diagnostics query", "name", "n3"))
                .hasMessageContaining("no session that agreed on diagnostics");
    }

    @Test
    void aMalformedMessageIsCountedAndCostsNothingButOneThatWasNotAgreedIsABadType() {
        RawPeer peer = start("");
        peer.announce("10.1.0.0/16");
        List<String> bodies = List.of(
                "",
                "00",
                "0017 ffff 00",
                "0017 0009 01020100 0001 01 01 21",
                "0017 0008 01020100 0001 01 05",
                "0003 0003 000000",
                "0011 0008 0001 01 0a000000 21",
                "0011 0007 0003 01 0a000000",
                "0012 0000",
                "0002 0003 000000",
                "0063 1100" + "00".repeat(0x1100));
        bodies.forEach(body -> peer.send(Wire.message(TYPE, body)));
        await().until(() -> rs.daemon().drafts().malformed().get("diagnostics") == bodies.size());
        rs.awaitOutcome("10.1.0.0/16", "accepted");
        assertThat(peer.received(3)).isEmpty();
        RawPeer plain = rs.connect(3);
        plain.send(Wire.message(TYPE, WRONG_ORIGIN));
        await().untilAsserted(() -> assertThat(plain.received(3)).containsExactly("0103fa"));
    }
}
