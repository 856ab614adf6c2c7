package org.pathseal.labs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.UpdateDecoder;
import org.pathseal.testing.Wire;

/** One member sends all that we let it send. No other member's session may notice. */
class OddAttributesIT {
    @RegisterExtension
    final Lab lab = new Lab();

    private static List<String> oddAttributes() {
        Random random = new Random(7606);
        List<String> all = new ArrayList<>();
        for (int code = 0; code < 256; code++) {
            for (int length : new int[] {0, 1, 3, 4, 5, 6, 8, 11, 12, 20, 24, 60, 300}) {
                byte[] noise = new byte[length];
                random.nextBytes(noise);
                for (String value :
                        List.of(Wire.hex(noise), "00".repeat(length), "01".repeat(length), "ff".repeat(length))) {
                    all.add("%02x%02x%04x"
                                    .formatted(
                                            List.of(0xd0, 0xf0, 0x90, 0x50).get(code > 40 ? 0 : random.nextInt(4)),
                                            code,
                                            length)
                            + value);
                    all.add("d0%02x%04x".formatted(code, length) + value);
                }
            }
        }
        return all.stream().distinct().toList();
    }

    /** Empty if it would end the sender's own session. */
    private static Optional<byte[]> update(int number, String attributes) {
        byte[] update = Wire.update("", attributes, "18%06x".formatted(0x0b0000 + number));
        try {
            new UpdateDecoder().decode(update, 0, Dialect.PLAIN, Relation.RS_CLIENT);
            return Optional.of(update);
        } catch (ProtocolException e) {
            return Optional.empty();
        }
    }

    @Test
    void birdAndFrrKeepTheirSessions() {
        Bird bird = lab.bird(10, Lab.example("route-server/bird.conf"));
        Frr frr = lab.frr(20, Lab.example("route-server/frr.conf"));
        Pathseal rs = lab.pathseal(1, """
                router { asn = 64500, id = 192.0.2.1 }
                defaults.relation = rs-client
                neighbors {
                  bird { address = 192.0.2.10, asn = 64501 }
                  frr { address = 192.0.2.20, asn = 64502 }
                  odd { address = 192.0.2.30, asn = 64503, passive = true, import.check-next-hop = false }
                }
                """);
        rs.awaitEstablished(2);
        String head = Wire.ORIGIN_IGP + Wire.asPath(64503);
        String plain = head + Wire.nextHop("192.0.2.30");
        List<String> routes = new ArrayList<>();
        // Of two attributes of one type, the first counts.
        oddAttributes().forEach(odd -> routes.add(odd + plain));
        Stream.of(
                        "0.0.0.0",
                        "0.1.2.3",
                        "127.0.0.1",
                        "169.254.0.1",
                        "224.0.0.1",
                        "240.0.0.1",
                        "255.255.255.255",
                        "192.0.2.10",
                        "192.0.2.20",
                        "192.0.2.255")
                .forEach(nextHop -> routes.add(head + Wire.nextHop(nextHop)));
        Stream.of(
                        "0102 00000001 00000002",
                        "0301 00000001",
                        "0201 00005ba0",
                        "0201 ffffffff",
                        ("02ff" + "00000007".repeat(255)).repeat(3))
                .forEach(tail -> routes.add(Wire.ORIGIN_IGP + "5002%04x".formatted(6 + Wire.bytes(tail).length)
                        + "0201 0000fbf7" + tail + Wire.nextHop("192.0.2.30")));
        IntStream.range(4020, 4060)
                .forEach(length -> routes.add(plain + "d063%04x".formatted(length) + "00".repeat(length)));
        ByteSink stream = new ByteSink()
                .bytes(Wire.open(64503, 0, "192.0.2.30", Wire.usualCapabilities(64503) + "0600"))
                .bytes(Wire.message(4, ""));
        IntStream.range(0, routes.size())
                .forEach(number -> update(number, routes.get(number)).ifPresent(stream::bytes));
        stream.bytes(Wire.update("", plain, "00 0100 087f 04e0 04f0 20ffffffff 10a9fe"));
        stream.bytes(Wire.update("", plain, Wire.prefix("12.0.0.0/8")));
        Host odd = lab.host(30);
        odd.write("stream", stream.toBytes());
        odd.start("odd", "exec 3<>/dev/tcp/192.0.2.1/179; cat stream >&3 & cat <&3 >/dev/null");
        await().until(() -> rs.routes("12.0.0.0/8", "neighbor").size() == 1);
        rs.run("announce 13.0.0.0/8");
        await().until(() -> rs.host.log("pathseal").contains("received")
                || (!bird.route("13.0.0.0/8").isEmpty()
                        && !frr.paths("13.0.0.0/8").isEmpty()));
        assertThat(rs.host
                        .log("pathseal")
                        .lines()
                        .filter(line -> line.contains("received") && !line.contains("collision")))
                .isEmpty();
        assertThat(frr.neighbor().get("connectionsDropped").number()).isZero();
        assertThat(rs.neighbor("frr").get("sent").number()).isGreaterThan(5000);
    }
}
