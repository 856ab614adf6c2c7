package org.pathseal.rpki.validation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.pathseal.rpki.lab.TestTree.NOW;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.rpki.fetch.Disk;
import org.pathseal.rpki.fetch.FetchSettings;
import org.pathseal.rpki.lab.TestTree;
import org.pathseal.rpki.objects.CertificatePolicy;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Provenance;

class ValidationTest {
    @TempDir
    Path directory;

    private TestTree tree;
    private TestTree.Ca anchor;
    private boolean reconsidered;
    private AnchorResult result;
    private final Map<Object, Provenance> provenance = new ConcurrentHashMap<>();

    @BeforeEach
    void makeAnchor() {
        tree = new TestTree(directory.resolve("tree"));
        anchor = tree.anchor("ta", 1);
    }

    private ValidationSettings settings() {
        return new ValidationSettings(
                Map.of("test", anchor.tal()),
                reconsidered,
                Optional.of(directory.resolve("tree")),
                Optional.of(directory.resolve("store")),
                new FetchSettings(Duration.ofSeconds(1), false, List.of(), Optional.empty(), Map.of()),
                Duration.ofHours(1));
    }

    /** Each run opens the store anew, as after a restart. */
    private List<String> prefixesOnDay(int day) throws InterruptedException {
        result = Validation.run(settings(), NOW.plus(Duration.ofDays(day)), provenance::put)
                .get(0);
        return result.data().vrps().stream().map(vrp -> vrp.prefix().toString()).toList();
    }

    private String problems() {
        return result.problems().toString();
    }

    @Test
    void everyKindOfRecordComesThroughInheritedResources() throws InterruptedException {
        TestTree.Ca middle = anchor.child("middle", 2, "inherit");
        middle.child("leaf", 3, "10.1.0.0/16 2001:db8:1::/48 AS64501")
                .roa("a", "10.1.0.0/24")
                .roa("b", "2001:db8:1::/48")
                .aspa(64501, 64510, -2)
                .router(64501)
                .put("contact.gbr", new byte[3])
                .publish();
        middle.days = 7;
        middle.publish();
        anchor.publish();
        assertThat(prefixesOnDay(0)).containsExactly("10.1.0.0/24", "2001:db8:1::/48");
        assertThat(result.data().aspas().list()).containsExactly(new Aspa(64501, List.of(64510, -2)));
        assertThat(result.data().keys().list()).extracting(RouterKey::asn).containsExactly(64501);
        assertThat(result.problems()).isEmpty();
        assertThat(provenance.values())
                .hasSize(4)
                .containsOnly(new Provenance(NOW.plus(Duration.ofDays(7)).getEpochSecond(), "test"));
    }

    @ParameterizedTest
    @CsvSource({"STRICT, false, false", "RECONSIDERED, false, true", "STRICT, true, true"})
    void overclaimingCostsEverythingOrTheExcess(CertificatePolicy policy, boolean everywhere, boolean keepsRest)
            throws InterruptedException {
        reconsidered = everywhere;
        anchor.policy = policy;
        TestTree.Ca child = anchor.child("child", 2, "10.1.0.0/16 11.0.0.0/8 AS64501 AS64502");
        child.policy = policy;
        child.roa("held", "10.1.0.0/16")
                .roa("excess", "11.0.0.0/8")
                .aspa(64502, 1)
                .router(64502)
                .publish();
        anchor.publish();
        assertThat(prefixesOnDay(0)).isEqualTo(keepsRest ? List.of("10.1.0.0/16") : List.of());
        assertThat(result.data().size()).isEqualTo(keepsRest ? 1 : 0);
        assertThat(result.rejections()).isEqualTo(keepsRest ? 3 : 1);
        assertThat(problems())
                .contains("child.cer: it overclaims: its issuer does not hold all of 11.0.0.0/8, AS64501-AS64502");
    }

    @Test
    void anObjectEndsWithItsOwnCertificateOrItsManifest() throws InterruptedException {
        TestTree.Ca child = anchor.child("child", 2, "inherit").roa("long", "10.2.0.0/16");
        child.days = 1;
        child.roa("short", "10.1.0.0/16").days = 3;
        child.publish();
        anchor.roa("own", "10.3.0.0/16").publish();
        assertThat(prefixesOnDay(1)).hasSize(3);
        assertThat(prefixesOnDay(2)).containsExactly("10.2.0.0/16", "10.3.0.0/16");
        assertThat(problems()).contains("short.roa: the certificate expired at 2030-01-02");
        assertThat(prefixesOnDay(4)).containsExactly("10.3.0.0/16");
        assertThat(problems()).contains("the manifest expired at 2030-01-04");
        assertThat(prefixesOnDay(-1)).isEmpty();
        assertThat(result.error()).contains("not valid before");
    }

    @Test
    void revokedForeignAndBrokenObjectsAreRejectedAloneAndUnlistedOnesIgnored() throws Exception {
        TestTree.Ca child =
                anchor.child("child", 2, "inherit").roa("a", "10.4.0.0/16").publish();
        anchor.roa("good", "10.1.0.0/16")
                .roa("gone", "10.2.0.0/16")
                .revoke("gone.roa")
                .revoke("child.cer")
                .put("foreign.roa", child.get("a.roa"))
                .put("broken.roa", new byte[] {0x30, 5})
                .roa("forged", "10.3.0.0/16");
        anchor.get("forged.roa")[anchor.get("forged.roa").length - 1] ^= 1;
        anchor.publish();
        Files.write(
                tree.file("ta/unlisted.roa"),
                tree.anchor("ta", 1).roa("x", "10.5.0.0/16").get("x.roa"));
        assertThat(prefixesOnDay(0)).containsExactly("10.1.0.0/16");
        assertThat(problems())
                .contains(
                        "gone.roa: the certificate is revoked",
                        "child.cer: the certificate is revoked",
                        "foreign.roa: the certificate names another issuer",
                        "broken.roa: the object is not well-formed",
                        "forged.roa: its signature is wrong");
    }

    @ParameterizedTest
    @CsvSource({
        "missing, b.roa is missing",
        "hash, b.roa does not match its hash",
        "link, b.roa is not a regular file",
        "replay, manifest 1 is not newer than manifest 1"
    })
    void aFailingPointKeepsItsLastGoodObjectsWhileTheyAreValid(String fault, String cause) throws Exception {
        TestTree.Ca child = anchor.child("child", 2, "inherit").roa("a", "10.1.0.0/16");
        anchor.publish();
        child.days = 2;
        child.publish();
        assertThat(prefixesOnDay(0)).containsExactly("10.1.0.0/16");
        child.days = 9;
        child.number = fault.equals("replay") ? 0 : 1;
        child.roa("b", "10.2.0.0/16").publish();
        Path file = tree.file("child/b.roa");
        switch (fault) {
            case "missing" -> Files.delete(file);
            case "hash" -> Files.write(file, child.get("a.roa"));
            case "link" -> Files.createSymbolicLink(file, Files.move(file, directory.resolve("outside")));
            default -> assertThat(file).exists();
        }
        assertThat(prefixesOnDay(1)).containsExactly("10.1.0.0/16");
        assertThat(problems()).contains(cause, "its last good objects are used");
        assertThat(prefixesOnDay(3)).hasSize(fault.equals("replay") ? 2 : 0);
        assertThat(result.isValid()).isEqualTo(fault.equals("replay"));
    }

    @Test
    void aLoopEndsAndACopyOfAnothersKeyDoesNotShadowIt() throws InterruptedException {
        TestTree.Ca rogue = anchor.child("a", 2, "10.9.0.0/16");
        rogue.child("victim", 3, "10.9.0.0/16");
        rogue.child("ta", 1, "inherit");
        rogue.publish();
        anchor.child("victim", 3, "10.1.0.0/16").roa("own", "10.1.0.0/16").publish();
        anchor.publish();
        assertThat(prefixesOnDay(0)).containsExactly("10.1.0.0/16");
        assertThat(problems()).contains("ta.cer: its key is that of a CA above it");
    }

    @Test
    void aCertificateOfAnotherKeyIsNoTrustAnchor() throws InterruptedException {
        tree.anchor("ta", 2).roa("a", "10.1.0.0/16").publish();
        assertThat(prefixesOnDay(0)).isEmpty();
        assertThat(result.error()).contains("not a self-signed certificate of the TAL's key");
    }

    @Test
    void aSuccessorKeyTakesOverAfterThirtyUnbrokenDays() throws Exception {
        TestTree.Ca next =
                tree.anchor("next", 2).roa("new", "10.2.0.0/16").tak(null, null).publish();
        anchor.roa("old", "10.1.0.0/16").tak(null, next).publish();
        prefixesOnDay(0);
        assertThat(result.rollsAt()).isEmpty();
        assertThat(problems()).contains("does not name this key as its predecessor");
        next.tak(anchor, null).publish();
        prefixesOnDay(1);
        assertThat(result.rollsAt()).contains(NOW.plus(Duration.ofDays(31)));
        anchor.tak(null, null).publish();
        prefixesOnDay(2);
        assertThat(result.rollsAt()).isEmpty();
        anchor.tak(null, tree.anchor("other", 3).tak(anchor, null).publish()).publish();
        prefixesOnDay(3);
        anchor.tak(null, next).publish();
        prefixesOnDay(10);
        assertThat(prefixesOnDay(39)).containsExactly("10.1.0.0/16");
        assertThat(prefixesOnDay(40)).containsExactly("10.2.0.0/16");
        Files.delete(tree.file("ta.cer"));
        assertThat(prefixesOnDay(41)).containsExactly("10.2.0.0/16");
        assertThat(result.problems()).isEmpty();
    }

    @Test
    void aFailedRunLeavesTheDaemonItsLastGoodData() throws Exception {
        anchor.roa("a", "10.1.0.0/16").publish();
        BlockingQueue<Optional<RpkiData>> delivered = new LinkedBlockingQueue<>();
        try (RelyingParty party = new RelyingParty(Clock.fixed(NOW, ZoneOffset.UTC), delivered::add)) {
            party.configure(Optional.of(settings()));
            assertThat(delivered.poll(30, TimeUnit.SECONDS).orElseThrow().size())
                    .isOne();
            assertThatThrownBy(() -> prefixesOnDay(0)).hasMessageContaining("another process is using it");
            Disk.deleteTree(directory.resolve("tree"));
            Disk.deleteTree(directory.resolve("store"));
            party.refresh();
            assertThat(delivered.poll(30, TimeUnit.SECONDS).orElseThrow().size())
                    .isOne();
            assertThat(party.results().get(0).error()).contains("ta.cer is missing");
        }
    }

    @Test
    void aStoreOfAnotherFormatOrSomeoneElsesDirectoryIsLeftAlone() throws IOException {
        Path store = Files.createDirectories(directory.resolve("store/points"));
        assertThatThrownBy(() -> prefixesOnDay(0)).hasMessageContaining("neither empty nor a store");
        Files.writeString(store.resolveSibling("format"), "pathseal-repositories 2\n");
        assertThatThrownBy(() -> prefixesOnDay(0)).hasMessageContaining("its format is not");
    }
}
