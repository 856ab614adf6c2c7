package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;
import static org.pathseal.daemon.TestDaemon.members;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.daemon.config.Settings;
import org.pathseal.input.BadInputException;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.protocol.CacheStatus;
import org.pathseal.rtr.protocol.RtrCache;

class CacheFaultTest {
    private static final String PREFIX = "198.51.100.0/24";

    @RegisterExtension
    final TestDaemon rs = new TestDaemon();

    private static RtrCache cache(int port, int origin) {
        RtrCache cache = new RtrCache(Endpoint.parse("127.0.0.1", port), RtrCache.Settings.DEFAULT);
        cache.publish(new RpkiData(
                VrpTable.of(List.of(new Vrp(Prefix.parse(PREFIX), 24, origin))), AspaTable.EMPTY, KeyTable.EMPTY));
        return cache;
    }

    private static String entry(int port, int preference) {
        return "{ host = 127.0.0.1, port = %s, preference = %s }".formatted(port, preference);
    }

    private List<Integer> origins() {
        return rs.daemon().rpki().merged().vrps().stream().map(Vrp::asn).toList();
    }

    @Test
    void cachesOfOnePreferenceAreMergedAndTheNextStandsInOnlyWhileAllAreDown() {
        try (RtrCache first = cache(0, 1);
                RtrCache second = cache(0, 2);
                RtrCache backup = cache(0, 3)) {
            int port = first.address().port();
            rs.start("rpki.caches = "
                    + List.of(
                            entry(port, 1),
                            entry(second.address().port(), 1),
                            entry(backup.address().port(), 2)));
            await().until(() -> origins().equals(List.of(1, 2)));
            first.close();
            await().until(() -> origins().equals(List.of(2)));
            assertThat(backup.routerCount()).isZero();
            second.close();
            await().until(() -> origins().equals(List.of(3)));
            try (RtrCache again = cache(port, 4)) {
                await().until(() -> origins().equals(List.of(4)) && backup.routerCount() == 0);
            }
        }
    }

    @Test
    void aSecondFaultDoesNotBringBackWhatTheFirstCacheHeld() {
        try (RtrCache first = cache(0, 1);
                RtrCache backup = cache(0, 2)) {
            rs.start("rpki.caches = "
                    + List.of(
                            entry(first.address().port(), 1),
                            entry(backup.address().port(), 2)));
            await().until(() -> origins().equals(List.of(1)));
            first.close();
            await().until(() -> origins().equals(List.of(2)));
            backup.close();
            await().until(() -> rs.daemon().rpki().caches().get(1).status().state() == CacheStatus.State.DOWN);
            assertThat(origins()).containsExactly(2);
        }
    }

    @Test
    void aReloadThatRemovesTheSourceInUseLeavesNoGap() throws IOException {
        rs.write("roas.csv", "ASN,IP Prefix,Max Length\nAS9,10.0.0.0/8,8");
        try (RtrCache cache = cache(0, 1);
                ServerSocket silent = new ServerSocket(0, 9, InetAddress.getLoopbackAddress())) {
            String standby = entry(silent.getLocalPort(), 2);
            rs.start("rpki.files = roas.csv");
            rs.reload("rpki.caches = " + List.of(standby));
            assertThat(origins()).containsExactly(9);
            rs.reload("rpki.caches = " + List.of(entry(cache.address().port(), 1), standby));
            await().until(() -> origins().equals(List.of(1))
                    && rs.daemon().rpki().caches().get(1).status().data() == null);
            rs.reload("rpki.caches = " + List.of(standby));
            assertThat(origins()).containsExactly(1);
        }
    }

    @Test
    void aRestartWithTheCacheDownStillValidates() {
        String configuration;
        try (RtrCache cache = cache(0, 1)) {
            configuration = members(2) + "state-dir = state, rpki.caches = "
                    + List.of(entry(cache.address().port(), 1));
            rs.start(configuration);
            await().until(() -> origins().equals(List.of(1)));
        }
        for (int restart = 0; restart < 2; restart++) {
            rs.stop();
            rs.start(configuration + ", rpki.startup-wait = 1h");
            rs.connect(2).announce(PREFIX);
            await().until(() -> rs.routes(PREFIX, "rov").equals(List.of("invalid")));
        }
    }

    @ParameterizedTest
    @CsvSource({"1, 100, ']}', 1", "1, 7300, ']}', 0", "2, 100, ']}', 0", "1, 100, '', 0"})
    void onlyAWholeSavedSetOfOurVersionThatHasNotExpiredIsUsed(int version, int age, String end, int vrps)
            throws IOException {
        rs.write(
                "rpki",
                "pathseal-rpki %s %s 7200\n{\"roas\": [{\"asn\": 1, \"prefix\": \"10.0.0.0/8\"}%s"
                        .formatted(version, Instant.now().getEpochSecond() - age, end));
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            rs.start("state-dir = \".\", rpki.caches = " + List.of(entry(silent.getLocalPort(), 1)));
            assertThat(origins()).hasSize(vrps);
        }
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            quoteCharacter = '`',
            value = {
                "caches = [{ host = localhost, tls.name = a }] | needs transport = tls",
                "caches = [{ host = localhost, transport = ssh, password = secret }] | needs transport = tcp",
                "caches = [{ host = localhost, transport = ssh }] | host-key",
                "caches = [{ host = localhost, transport = ssh, ssh.host-key = none }] | or its fingerprint",
                "caches = [{ host = localhost, transport = ssh, ssh.key = pathseal.conf }] | not a private key",
                "caches = [{ host = localhost, transport = tls, tls.ca = pathseal.conf }] | no CERTIFICATE block",
                "caches = [{ host = localhost, transport = tls, tls.ca = nope.pem }] | no such file",
                "cache-defaults.tls.ca = a, rpki.caches = [{ host = localhost }] | no cache has transport = tls",
                "serve.refresh = 3h | expire must be longer"
            })
    void aMistakeInTheSourcesIsNamed(String setting, String message) {
        assertThatThrownBy(() -> Settings.read(rs.configure("rpki." + setting)))
                .isInstanceOf(BadInputException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }
}
