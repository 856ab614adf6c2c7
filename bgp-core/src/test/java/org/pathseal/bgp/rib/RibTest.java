package org.pathseal.bgp.rib;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Draft;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.testing.Routes;

class RibTest {
    @Property(seed = "4271", tries = 20)
    void theTableHoldsWhatAMapWouldAndFreesTheRest(@ForAll long seed, @ForAll Family family) {
        Random random = new Random(seed);
        Rib rib = new Rib(family);
        List<Sender> senders = IntStream.range(1, 4)
                .mapToObj(asn -> Routes.peer(asn, Relation.PEER))
                .map(peer -> new Sender(new Source(), peer))
                .toList();
        Map<List<Object>, Attributes> model = new HashMap<>();
        for (int step = 0; step < 12_000; step++) {
            Sender sender = senders.get(random.nextInt(3));
            Nlri nlri = new Nlri(
                    new Prefix(
                            family,
                            (long) random.nextInt(1500) << 44,
                            random.nextInt(2),
                            family.bits() - random.nextInt(2)),
                    random.nextInt(2));
            if (random.nextInt(3) > 0) {
                Attributes attributes = Routes.attributes("1 " + (1 + random.nextInt(50)));
                Draft outcome = ImportPolicy.open(Routes.US)
                        .apply(new Announcement(nlri.prefix(), attributes, sender.peer()), 0, Recorder.OFF);
                rib.put(sender, nlri, attributes, 0, outcome, 0);
                model.put(List.of(sender.peer(), nlri), attributes);
            } else {
                rib.withdraw(sender.source(), nlri);
                model.remove(List.of(sender.peer(), nlri));
            }
            if (random.nextInt(100) == 0) {
                rib.drainChanges((prefixId, before, after) -> {});
            }
        }
        Map<List<Object>, Attributes> held = new HashMap<>();
        for (int id = 1; id < rib.prefixIdLimit(); id++) {
            Stream.of(rib.routes(id))
                    .forEach(route -> held.put(
                            List.of(route.peer(), new Nlri(route.prefix(), route.pathId())), route.attributes()));
        }
        assertThat(held).isEqualTo(model);
        assertThat(rib.attributeSetCount()).isEqualTo(Set.copyOf(model.values()).size());

        senders.forEach(sender -> IntStream.of(rib.pathsOf(sender.source())).forEach(rib::remove));
        rib.drainChanges((prefixId, before, after) -> assertThat(after).isEmpty());
        assertThat(List.of(rib.pathCount(), rib.prefixCount(), rib.prefixIdsInUse(), rib.attributeSetCount()))
                .containsOnly(0);
    }
}
