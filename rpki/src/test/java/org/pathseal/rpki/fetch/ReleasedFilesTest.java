package org.pathseal.rpki.fetch;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.Endpoint;
import org.pathseal.rpki.lab.LabRepository;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.Tal;
import org.pathseal.rpki.validation.AnchorResult;
import org.pathseal.rpki.validation.Validation;
import org.pathseal.rpki.validation.ValidationSettings;
import org.pathseal.testing.Requirements;

/** The formats pathseal-lab and pathseal-repositories, in files that the release wrote. */
class ReleasedFilesTest {
    static final Path RELEASED = Requirements.projectFile("rpki/src/test/resources/released");

    private static final Instant WRITTEN = Instant.parse("2026-12-24T19:43:22Z");
    private static final Instant SUCCESSOR_SEEN = Instant.parse("2030-01-01T00:00:00Z");

    @TempDir
    Path directory;

    private Map<String, Endpoint> hosts = Map.of();
    private List<X509Certificate> trusted = List.of();

    @BeforeEach
    void copy() throws IOException {
        try (Stream<Path> files = Files.walk(RELEASED)) {
            for (Path file : files.skip(1).toList()) {
                Files.copy(file, directory.resolve(RELEASED.relativize(file)));
            }
        }
        Files.createDirectory(directory.resolve("empty"));
    }

    /** Without a repository's directory, it fetches from the hosts that the test has mapped. */
    private AnchorResult validate(String tal, Optional<String> repository, Optional<String> store, Instant now)
            throws InterruptedException {
        ValidationSettings settings = new ValidationSettings(
                Map.of("test", Tal.read(directory.resolve(tal))),
                false,
                repository.map(directory::resolve),
                store.map(directory::resolve),
                fetching(),
                Duration.ofHours(1));
        return Validation.run(settings, now, (key, source) -> {}).get(0);
    }

    private FetchSettings fetching() {
        return new FetchSettings(Duration.ofMinutes(1), false, trusted, Optional.empty(), hosts);
    }

    private AnchorResult fromStoreAlone(String tal, String store, Instant now) throws InterruptedException {
        return validate(tal, Optional.of("empty"), Optional.of(store), now);
    }

    private static List<String> vrps(AnchorResult result) {
        return result.data().vrps().stream().map(Object::toString).toList();
    }

    private static void assertHoldsTheLab(AnchorResult result) {
        assertThat(vrps(result))
                .as("%s %s", result.error(), result.problems())
                .containsExactly("198.51.100.0/24 max 24 AS64501", "2001:db8:100::/40 max 48 AS4200000000");
        assertThat(result.data().aspas().list()).containsExactly(new Aspa(64501, List.of(64510, 64511)));
        assertThat(result.data().keys().list())
                .map(Object::toString)
                .containsExactly("AS64501 SKI EC035E7614E2684279004EFF47DC8F00FFCD00E9");
    }

    @Test
    void theLabValidates() throws Exception {
        AnchorResult result = validate("lab/lab.tal", Optional.of("lab/repository"), Optional.empty(), WRITTEN);
        assertHoldsTheLab(result);
        assertThat(result.problems()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"store-rrdp", "store-rsync"})
    void theLastGoodObjectsStandInForALostRepository(String store) throws Exception {
        assertHoldsTheLab(fromStoreAlone("lab/lab.tal", store, WRITTEN));
    }

    @Test
    void theCopyMadeByRsyncIsFoundAgain() throws IOException {
        Path published = directory.resolve("lab/repository");
        try (Store store = Store.open(Optional.of(directory.resolve("store-rsync")));
                Stream<Path> files = Files.walk(published)) {
            Mirror copy = new RsyncMirror(Location.parse("rsync://rsync.test/lab"), false, fetching(), store);
            assertThat(files.filter(Files::isRegularFile))
                    .hasSize(10)
                    .allSatisfy(file -> assertThat(file)
                            .hasBinaryContent(copy.read(Location.parse("rsync://" + published.relativize(file)))));
        }
    }

    @Test
    void theLabsNextEditionKeepsItsKeysAndReachesTheStoreAsADelta() throws Exception {
        Instant later = WRITTEN.plus(Duration.ofHours(1));
        LabRepository.Written written =
                LabRepository.write(directory.resolve("lab.txt"), directory.resolve("lab"), later, Duration.ofDays(1));
        assertThat(written.edition()).isEqualTo(2);
        assertThat(Tal.read(written.tal()).key())
                .isEqualTo(Tal.read(RELEASED.resolve("lab/lab.tal")).key());
        assertThat(directory.resolve("lab/www/notification.xml"))
                .content()
                .contains("0f367b16-66ba-4d23-b11f-ee9b14f134d0");
        try (WebServer web = new WebServer(directory.resolve("lab/www"))) {
            hosts = Map.of("rrdp.test:443", web.endpoint());
            trusted = List.of(web.certificate());
            AnchorResult result = validate("lab/lab.tal", Optional.empty(), Optional.of("store-rrdp"), later);
            assertHoldsTheLab(result);
            assertThat(result.problems()).isEmpty();
            assertThat(web.requests).containsExactly("anchor.cer", "notification.xml", "delta-2.xml");
        }
    }

    @Test
    void aKeyRollKeepsItsTimer() throws Exception {
        AnchorResult before = fromStoreAlone("rolling.tal", "store-rolling", SUCCESSOR_SEEN.plus(Duration.ofDays(29)));
        assertThat(vrps(before)).containsExactly("10.1.0.0/16 max 16 AS64501");
        assertThat(before.rollsAt()).contains(SUCCESSOR_SEEN.plus(Duration.ofDays(30)));
        assertThat(vrps(fromStoreAlone("rolling.tal", "store-rolling", SUCCESSOR_SEEN.plus(Duration.ofDays(30)))))
                .containsExactly("10.2.0.0/16 max 16 AS64501");
    }
}
