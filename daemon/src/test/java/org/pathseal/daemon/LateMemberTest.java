package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.pathseal.testing.RawPeer;
import org.pathseal.testing.Wire;

/** A table of several slices, which changes between the members that come to it. */
class LateMemberTest {
    private static final int BLOCKS = 1500;

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static String block(int number) {
        return IntStream.range(4 * number, 4 * number + 4)
                .mapToObj(prefix -> Wire.prefix("11." + prefix / 256 + "." + prefix % 256 + ".0/24"))
                .collect(Collectors.joining());
    }

    @Test
    void eachGetsWhatAFreshDecisionGivesIt() {
        rs.start(TestDaemon.members(2, 3, 4, 5, 6, 7, 8, 9));
        Random random = new Random(2048);
        List<RawPeer> peers = new ArrayList<>(List.of(rs.connect(2), rs.connect(3)));
        for (int number = 4, changes = 2 * BLOCKS; number <= 9; number++, changes = number == 7 ? BLOCKS / 2 : 40) {
            for (int change = 0; change < changes; change++) {
                RawPeer sender = peers.get(random.nextInt(2));
                String nlri = block(random.nextInt(BLOCKS));
                String action = Wire.attribute(
                        0xc0,
                        32,
                        "0000fbf4 %08x %08x".formatted(random.nextBoolean() ? 0 : 102, 64504 + random.nextInt(30)));
                sender.send(
                        random.nextInt(8) == 0
                                ? Wire.update(nlri, "", "")
                                : Wire.update(
                                        "",
                                        sender.attributes(random.ints(1 + random.nextInt(2), 1, 999)
                                                        .toArray())
                                                + action,
                                        nlri));
            }
            peers.add(rs.connect(number));
            RawPeer late = peers.get(peers.size() - 1);
            int name = number;
            await().untilAsserted(() -> assertHoldsItsView(late, name));
        }
        for (int i = 0; i < peers.size(); i++) {
            int index = i;
            await().untilAsserted(() -> assertHoldsItsView(peers.get(index), 2 + index));
        }
    }

    @Test
    void routesTooLongToShareStillArrive() {
        rs.start(TestDaemon.members(2, 3));
        RawPeer sender = rs.connect(2);
        for (int block = 0; block < 200; block++) {
            String padding = "f0 63 0bb8" + "%02x".formatted(block).repeat(3000);
            sender.send(Wire.update("", sender.attributes() + padding, block(block)));
        }
        await().until(() -> rs.neighborState(2).get("accepted").number() == 800);
        RawPeer late = rs.connect(3);
        await().untilAsserted(() -> assertThat(late.routes().size()).isEqualTo(800));
    }

    private void assertHoldsItsView(RawPeer peer, int number) {
        Map<String, String> owed = rs.ask("show routes", "to", "n" + number).stream()
                .collect(Collectors.toMap(
                        route -> route.get("prefix").text(),
                        route -> route.get("as_path_text").text()));
        assertThat(owed).hasSizeGreaterThan(BLOCKS);
        assertThat(peer.routes().all().entrySet().stream()
                        .collect(Collectors.toMap(
                                route -> route.getKey().prefix().toString(),
                                route -> route.getValue().path().toString())))
                .isEqualTo(owed);
        assertThat(rs.neighborState(number).get("sent").number()).isEqualTo(owed.size());
    }
}
