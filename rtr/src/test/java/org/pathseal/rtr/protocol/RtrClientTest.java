package org.pathseal.rtr.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.rov.Vrp;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.testing.ManualScheduler;
import org.pathseal.testing.Wire;

class RtrClientTest {
    private static final String RESPONSE = "0203 0007 00000008";
    private static final String VRP = "0204 0000 00000014 01 08 10 00 0a000000 00000001";
    private static final String OTHER_VRP = "0206 0000 00000020 01 20 30 00 20010db8000000000000000000000000 00000002";
    private static final String KEY = "0209 0100 00000022" + "ab".repeat(20) + "00000001 3000";
    private static final String ASPA = "020b0100 00000014 0000fbf0 0000fbf1 0000fbf2";
    private static final String NOTIFY = "0200 0007 0000000c 00000009";

    private final ManualScheduler clock = new ManualScheduler();
    private final List<String> sent = new ArrayList<>();
    private Connector.Events cache;
    private CacheStatus status;
    private int connections;
    private int served;
    private final Set<Integer> sizes = new LinkedHashSet<>();

    /** Refresh 1000 s, retry 100 s, expire 3000 s. */
    private static String end(int serial) {
        return "0207 0007 00000018 %08x 000003e8 00000064 00000bb8".formatted(serial);
    }

    private static String error(int version, int code) {
        return "%02x0a %04x 00000010 00000000 00000000".formatted(version, code);
    }

    private void start(RtrClient.Options options) {
        Connector connector = events -> {
            cache = events;
            connections++;
            clock.execute(events::connected);
            return new Connector.Line() {
                @Override
                public void send(byte[] bytes) {
                    sent.add(Wire.hex(bytes));
                }

                @Override
                public void close() {
                    cache = null;
                }
            };
        };
        new RtrClient(options, connector, clock, report -> {
                    status = report;
                    Optional.ofNullable(report.data()).ifPresent(data -> sizes.add(data.size()));
                })
                .start();
        clock.pass(0);
    }

    private void receive(String... pdus) {
        cache.received(Wire.bytes(String.join("", pdus)));
        clock.pass(0);
    }

    private void sync() {
        start(RtrClient.Options.DEFAULT);
        receive(RESPONSE, VRP, KEY, ASPA, end(1));
    }

    private String lastSent() {
        return sent.get(sent.size() - 1);
    }

    @Test
    void aResetQueryBringsAllThreeKindsOfRecord() {
        start(RtrClient.Options.DEFAULT);
        assertThat(sent).containsExactly("0202000000000008");
        for (byte octet : Wire.bytes(RESPONSE + VRP + OTHER_VRP + KEY + ASPA + end(1))) {
            cache.received(new byte[] {octet});
        }
        assertThat(status.data().vrps().stream().map(Vrp::toString))
                .containsExactly("10.0.0.0/8 max 16 AS1", "2001:db8::/32 max 48 AS2");
        assertThat(status.data().aspas().list()).containsExactly(new Aspa(64496, List.of(64497, 64498)));
        assertThat(status.data().keys().size()).isOne();
    }

    @Test
    void aNotifyBringsADeltaThatCountsOnlyAtItsEnd() {
        sync();
        receive(NOTIFY);
        assertThat(lastSent()).isEqualTo("020100070000000c00000001");
        receive(RESPONSE, OTHER_VRP, VRP.replace("01 08", "00 08"), "020b0100 00000010 0000fbf0 00000005");
        assertThat(status.data().vrps().stream().map(Vrp::asn)).containsExactly(1);
        receive(end(9));
        assertThat(status.data().vrps().stream().map(Vrp::asn)).containsExactly(2);
        assertThat(status.data().aspas().get(64496).providers()).containsExactly(5);
    }

    @Test
    void aSerialThatWrapsIsFollowed() {
        start(RtrClient.Options.DEFAULT);
        receive(RESPONSE, end(-1), "0200 0007 0000000c 00000000");
        assertThat(lastSent()).endsWith("ffffffff");
    }

    @Test
    void theOldAspaLayoutKeepsARecordForEachFamily() {
        start(RtrClient.Options.DEFAULT);
        receive(
                RESPONSE,
                "020b0000 00000014 01 00 0001 00000001 00000002",
                "020b0000 00000014 01 01 0001 00000001 00000003",
                end(1));
        assertThat(status.data().aspas().get(1).providers()).containsExactly(2, 3);
        receive(NOTIFY, RESPONSE, "020b0000 00000010 00 01 0000 00000001", end(9));
        assertThat(status.data().aspas().get(1).providers()).containsExactly(2);
    }

    @Test
    void theCachesTimersAreFollowed() {
        sync();
        clock.pass(999);
        assertThat(sent).hasSize(1);
        clock.pass(1);
        assertThat(lastSent()).startsWith("0201");
        clock.pass(1999);
        assertThat(status.state()).isEqualTo(CacheStatus.State.DOWN);
        assertThat(sent).as("a stall is reported").anyMatch(pdu -> pdu.startsWith("020a000a"));
        assertThat(status.data()).isNotNull();
        clock.pass(1);
        assertThat(status.data()).isNull();
    }

    @Test
    void eachWayOfRefusingAVersionLeadsToALowerOne() {
        start(RtrClient.Options.DEFAULT);
        receive(error(1, 4));
        receive(error(0, 4));
        answer(0);
        assertThat(sent).containsExactly("0202000000000008", "0102000000000008", "0002000000000008");
        assertThat(status.version()).isZero();
        assertThat(status.data().size()).isOne();
    }

    /** Answers a Reset Query with all that this version can carry. */
    private void answer(int version) {
        String payload = VRP + "," + (version >= 1 ? KEY + "," : "") + (version >= 2 ? ASPA + "," : "");
        receive(Stream.of(
                        (RESPONSE + "," + payload + (version == 0 ? "0207 0007 0000000c 00000001" : end(1))).split(","))
                .map(pdu -> pdu.replaceFirst("02", "0" + version))
                .toArray(String[]::new));
    }

    /** Plays a cache for some seconds. It hangs up on the queries that the test names by their version, and answers the rest. */
    private void serve(int seconds, IntPredicate hangsUp) {
        for (int second = 0; second < seconds; second++) {
            while (served < sent.size()) {
                served = sent.size();
                String query = lastSent();
                int version = query.charAt(1) - '0';
                if (hangsUp.test(version) || query.startsWith("01", 2)) { // it has forgotten every serial
                    cache.closed("it closed the connection");
                    clock.pass(0);
                } else {
                    answer(version);
                }
            }
            clock.pass(1);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8, 20})
    void aProxyThatHangsUpWhileItsCacheRestartsNeverCostsARecord(int times) {
        AtomicInteger left = new AtomicInteger(times);
        start(RtrClient.Options.DEFAULT);
        serve(20, version -> left.getAndDecrement() > 0);
        left.set(times);
        cache.closed("it restarts");
        serve(20, version -> left.getAndDecrement() > 0);
        assertThat(left).hasValueLessThan(0);
        assertThat(status.state()).isEqualTo(CacheStatus.State.SYNCED);
        assertThat(status.version()).isEqualTo(2);
        assertThat(sizes).as("the number of records at any time").containsOnly(3);
    }

    @Test
    void aBalancerWithOneDeadCacheDoesNotLowerTheVersion() {
        start(RtrClient.Options.DEFAULT);
        serve(5, version -> connections % 2 == 1);
        assertThat(status.version()).isEqualTo(2);
    }

    @Test
    void aCacheThatRefusesInSilenceIsUsedAtOnceAndAskedAgainUntilItIsUpgraded() {
        start(RtrClient.Options.DEFAULT);
        serve(1, version -> version > 0);
        assertThat(status.version()).isZero();
        int before = connections;
        serve(7200, version -> version > 0);
        assertThat(status.state()).isEqualTo(CacheStatus.State.SYNCED);
        assertThat(connections - before).as("the checks become rare").isLessThan(200);
        serve(3600, version -> false);
        assertThat(status.version()).isEqualTo(2);
        assertThat(sizes).containsExactly(1, 3);
    }

    @Test
    void anAnswerInALowerVersionIsTakenUnlessPinned() {
        start(RtrClient.Options.DEFAULT);
        receive(RESPONSE.replaceFirst("02", "01"), end(1).replaceFirst("02", "01"));
        assertThat(status.version()).isOne();
        start(new RtrClient.Options(2, 2, AspaLayout.AUTO));
        receive(RESPONSE.replaceFirst("02", "01"));
        assertThat(lastSent()).startsWith("020a0004");
    }

    @Test
    void aCacheThatHangsUpOnOurOldSerialIsAskedAfreshAtOnceInTheSameVersion() {
        sync();
        cache.closed("gone");
        clock.pass(1);
        assertThat(lastSent()).startsWith("0201");
        cache.closed("it closed the connection");
        clock.pass(0);
        assertThat(lastSent()).isEqualTo("0202000000000008");
        cache.closed("not ready");
        clock.pass(4);
        assertThat(lastSent()).isEqualTo("0202000000000008");
        assertThat(status.data().size()).isEqualTo(3);
    }

    @ParameterizedTest
    @ValueSource(strings = {"0203 0008 00000008", "0208 0000 00000008", "020a 0000 00000010 00000000 00000000"})
    void aCacheThatForgotUsIsAskedAfreshAtOnceWhileTheOldDataStays(String answer) {
        sync();
        receive(NOTIFY, answer);
        assertThat(lastSent()).isEqualTo("0202000000000008");
        receive(RESPONSE, OTHER_VRP);
        assertThat(status.data().size()).isEqualTo(3);
        receive(end(1));
        assertThat(status.data()).hasToString("1 VRP, 0 ASPAs, 0 router keys");
    }

    @ParameterizedTest
    @CsvSource({
        VRP + ", 7",
        "0204 0000 00000014 00 08 10 00 0b000000 00000001, 6",
        "020b0000 0000000c 00000009, 6",
        "0204 0000 00000014 01 08 10 00 0b000001 00000001, 0",
        "0204 0000 00000014 01 10 08 00 0b000000 00000001, 0",
        "0204 0000 00000010 01 08 10 00 0b000000, 0",
        "0204 0000 7fffffff, 0",
        "0207 0008 00000018 00000002 000003e8 00000064 00000bb8, 0",
        "0104 0000 00000014 01 08 10 00 0b000000 00000001, 8",
        "0263 0000 00000008, 5",
        "020b0100 0000000c 00000009, 9",
        "020b0100 00000014 00000009 00000000 00000001, 9"
    })
    void aFaultIsReportedAndChangesNoData(String pdu, int code) {
        sync();
        RpkiData before = status.data();
        receive(NOTIFY, RESPONSE, OTHER_VRP, pdu, end(2));
        assertThat(lastSent()).startsWith("020a%04x".formatted(code));
        assertThat(status.data()).isSameAs(before);
        clock.pass(1);
        assertThat(lastSent()).isEqualTo("0202000000000008");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 99})
    void onlyAShutdownMakesUsDropTheDataAfterAGraceAndNoReportIsAnswered(int code) {
        sync();
        receive(error(2, code));
        assertThat(status.state()).isEqualTo(CacheStatus.State.DOWN);
        assertThat(status.data()).isNotNull();
        assertThat(sent).hasSize(1);
        clock.pass(180);
        assertThat(status.data() == null).isEqualTo(code == 13);
    }

    @Test
    void aCacheWithoutDataIsAskedAgainOnTheSameConnection() {
        start(RtrClient.Options.DEFAULT);
        receive(error(2, 2));
        clock.pass(1);
        receive(RESPONSE, VRP, end(1));
        assertThat(status.state()).isEqualTo(CacheStatus.State.SYNCED);
        assertThat(connections).isOne();
    }
}
