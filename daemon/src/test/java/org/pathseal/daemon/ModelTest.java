package org.pathseal.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.Pipeline;
import org.pathseal.bgp.policy.Faults;
import org.pathseal.bgp.session.SessionListener;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.wire.RouteRefresh;
import org.pathseal.bgpsec.ecdsa.Verification;
import org.pathseal.daemon.config.Settings;
import org.pathseal.rtr.data.RpkiData;

/**
 * Drives the pipeline with random announcements, withdrawals, flaps, slow readers, refreshes, RPKI changes and reloads.
 * Every member must end up holding what {@link NaiveExchange} says, which works each table out from nothing.
 */
class ModelTest {
    private static final int STEPS = 400;

    private final List<Throwable> deaths = new CopyOnWriteArrayList<>();
    private final Map<Integer, ModelSession> sessions = new HashMap<>();
    private Random random;
    private NaiveExchange model;
    private Pipeline pipeline;
    private RpkiData rpki;
    private Path file;

    @Property(seed = "7947", tries = 60, shrinking = ShrinkingMode.OFF)
    void everyMemberEndsWithTheViewOfTheNaiveModel(@ForAll long seed) throws IOException {
        random = new Random(seed);
        model = new NaiveExchange(random);
        rpki = RpkiData.EMPTY;
        sessions.clear();
        file = Files.createTempFile("model", ".conf");
        long faults = Faults.count();
        try (Pipeline running = new Pipeline(
                Router.of(64500, 1), rpki.validators(new Verification()), Clock.systemUTC(), deaths::add)) {
            pipeline = running;
            reload();
            for (int step = 1; step <= STEPS; step++) {
                step();
                if (step % (STEPS / 4) == 0) {
                    settleAndCompare();
                }
            }
        } finally {
            Files.delete(file);
        }
        assertThat(deaths).isEmpty();
        assertThat(Faults.count()).isEqualTo(faults);
    }

    private void step() throws IOException {
        int index = random.nextInt(NaiveExchange.MEMBERS);
        NaiveExchange.Member member = model.members.get(index);
        ModelSession session = sessions.get(index);
        int kind = random.nextInt(100);
        if (session == null) {
            sessions.put(index, new ModelSession(member));
            pipeline.up(sessions.get(index));
        } else if (kind < 55) {
            pipeline.updates(session, model.announce(member));
        } else if (kind < 72) {
            pipeline.updates(session, model.withdraw(member));
        } else if (kind < 75) {
            model.lose(member);
            pipeline.down(sessions.remove(index));
            pipeline.age(member.address(), Family.IPV4, SessionListener.Aging.MARK);
            pipeline.age(member.address(), Family.IPV4, SessionListener.Aging.DROP);
        } else if (kind < 80) {
            session.stall();
        } else if (kind < 85) {
            session.resume();
        } else if (kind < 87) {
            pipeline.refresh(session, new RouteRefresh(Family.IPV4, RouteRefresh.Subtype.REQUEST));
        } else if (kind < 92) {
            RpkiData before = rpki;
            rpki = model.changeRpki();
            pipeline.revalidate(rpki.changesSince(before, new Verification()));
        } else if (kind < 95) {
            model.changePolicies();
            reload();
        } else {
            // Lets the pipeline catch up, so that later steps do not all fall into one batch.
            pipeline.revalidate(List.of()).join();
        }
    }

    private void reload() throws IOException {
        pipeline.configure(Settings.read(Files.writeString(file, model.configuration()))
                .speaker()
                .routing());
    }

    private void settleAndCompare() {
        sessions.values().forEach(ModelSession::resume);
        pipeline.revalidate(List.of()).join();
        await().pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(2))
                .atMost(Duration.ofSeconds(20))
                .untilAsserted(() -> {
                    Census census = new Inspector(pipeline).census();
                    assertThat(census.jobs()).isZero();
                    sessions.forEach((index, session) -> {
                        session.resume();
                        NaiveExchange.Member member = model.members.get(index);
                        assertThat(session.routes().faults()).isEmpty();
                        assertThat(session.view()).as("the view of %s", member).isEqualTo(model.viewOf(member));
                        assertThat(session.routes().countAtEndOfRib(Family.IPV4))
                                .isNotNull();
                        assertThat(census.of(member.address()).sent())
                                .isEqualTo(session.routes().size());
                        assertThat(census.of(member.address()).lagging()).isFalse();
                    });
                });
    }
}
