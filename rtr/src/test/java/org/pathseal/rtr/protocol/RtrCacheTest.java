package org.pathseal.rtr.protocol;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.testing.Wire;

class RtrCacheTest {
    private static final RtrCache.Settings EAGER = new RtrCache.Settings(List.of(), Timers.DEFAULT, Duration.ZERO);

    private final RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", 0), EAGER);
    private Socket router;

    private static RpkiData data(String... vrps) {
        List<Vrp> all = Stream.of(vrps)
                .map(text -> text.split(" "))
                .map(parts -> new Vrp(Prefix.parse(parts[0]), Integer.parseInt(parts[1]), 1))
                .toList();
        return new RpkiData(VrpTable.of(all), AspaTable.EMPTY, KeyTable.EMPTY);
    }

    @BeforeEach
    void connect() throws IOException {
        router = new Socket("127.0.0.1", cache.address().port());
        router.setSoTimeout(20_000);
    }

    @AfterEach
    void close() throws IOException {
        router.close();
        cache.close();
    }

    private String next() throws IOException {
        byte[] header = router.getInputStream().readNBytes(8);
        return Wire.hex(header) + Wire.hex(router.getInputStream().readNBytes(Bytes.i32(header, 4) - 8));
    }

    /** The PDUs of the answer, without notifies. */
    private List<String> ask(String query) throws IOException {
        router.getOutputStream().write(Wire.bytes(query));
        List<String> answer = new ArrayList<>();
        do {
            answer.add(next());
        } while (!answer.get(answer.size() - 1).matches("..(07|08|0a).*"));
        answer.removeIf(pdu -> pdu.matches("..00.*"));
        return answer;
    }

    @ParameterizedTest
    @CsvSource({"0, 03 04 07", "1, 03 04 09 07", "2, 03 04 09 0b 07"})
    void eachVersionGetsTheRecordsThatItKnows(int version, String types) throws IOException {
        cache.publish(new RpkiData(
                data("10.0.0.0/8 8").vrps(),
                AspaTable.of(List.of(new Aspa(64496, List.of(64498, 64497)))),
                KeyTable.of(List.of(new RouterKey(1, new byte[20], new byte[91])))));
        List<String> answer = ask("0%s02 0000 00000008".formatted(version));
        assertThat(answer.stream().map(pdu -> pdu.substring(2, 4))).containsExactly(types.split(" "));
        assertThat(answer.contains("020b0100000000140000fbf00000fbf10000fbf2")).isEqualTo(version == 2);
    }

    @Test
    void announcementsDescendByAddressThenMaximumLength() throws IOException {
        cache.publish(data("10.0.0.0/8 24", "10.0.0.0/16 16", "10.1.0.0/16 16"));
        assertThat(ask("0202 0000 00000008").subList(1, 4).stream().map(pdu -> pdu.substring(18, 32)))
                .containsExactly("1010000a010000", "0818000a000000", "1010000a000000");
    }

    @Test
    void aSerialQueryGetsTheNetChangeAfterANotify() throws IOException {
        cache.publish(data("10.0.0.0/8 8", "11.0.0.0/8 8"));
        String session = ask("0102 0000 00000008").get(0).substring(4, 8);
        cache.publish(data("11.0.0.0/8 8", "12.0.0.0/8 8"));
        assertThat(next()).isEqualTo("0100" + session + "0000000c00000001");
        cache.publish(data("10.0.0.0/8 8", "13.0.0.0/8 8"));
        assertThat(ask("0101" + session + "0000000c 00000000").stream()
                        .filter(pdu -> pdu.startsWith("0104"))
                        .map(pdu -> pdu.substring(16, 26)))
                .containsExactly("010808000d", "000808000b");
        assertThat(ask("0101" + session + "0000000c 00000007")).containsExactly("0108000000000008");
    }

    @ParameterizedTest
    @CsvSource({
        "0202 0000 00000008, 020a0002",
        "0302 0000 00000008, 020a0004",
        "0163 0000 00000008, 010a0005",
        "0103 0000 00000008, 010a0003",
        "0102 0000 00000009 00, 010a0000"
    })
    void whatCannotBeAnsweredGetsItsError(String query, String error) throws IOException {
        assertThat(ask(query).get(0)).startsWith(error);
    }

    @Test
    void aRouterOutsideTheAllowListIsCutOff() throws IOException {
        await().until(() -> cache.routerCount() == 1);
        cache.configure(new RtrCache.Settings(List.of(Prefix.parse("127.0.0.9/32")), Timers.DEFAULT, Duration.ZERO));
        assertThat(router.getInputStream().read()).isEqualTo(-1);
        connect();
        assertThat(router.getInputStream().read()).isEqualTo(-1);
    }
}
