package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Parcel;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.wire.Nlri;

/**
 * A range of prefixes, encoded for a member that holds none of them and that no route names. It is cut into units, each
 * the prefixes with equal adverts, so that a member can leave out those that are wrong for it or have changed since.
 */
final class EncodedSlice {
    /** Everything that makes two prefixes' messages alike. The names are those of the members that may get something else. */
    private record Outcome(List<Advert> adverts, IntArrayList names) {}

    private record Unit(IntArrayList prefixIds, List<List<Nlri>> nlri) {}

    final long builtAt;
    private final byte[] bytes;
    private final int[] prefixIds;
    private final int[] names;

    /** For each unit: where it ends in the three arrays above, and how many routes each of its prefixes has. */
    private final int[] units;

    EncodedSlice(Rib rib, int from, int to, Advertiser advertiser, long builtAt) {
        this.builtAt = builtAt;
        ByteSink out = new ByteSink(1 << 16);
        IntArrayList allIds = new IntArrayList(to - from);
        IntArrayList allNames = new IntArrayList();
        IntArrayList ends = new IntArrayList();
        gather(rib, from, to, advertiser).forEach((outcome, unit) -> {
            for (int i = 0; i < outcome.adverts().size(); i++) {
                List<Nlri> nlri = unit.nlri().get(i);
                for (int next = 0; next < nlri.size(); ) {
                    next = outcome.adverts().get(i).template().write(out, nlri, next);
                }
            }
            allIds.addAll(unit.prefixIds());
            allNames.addAll(outcome.names());
            ends.addElements(ends.size(), new int[] {
                out.size(), allIds.size(), allNames.size(), outcome.adverts().size()
            });
        });
        this.bytes = out.toBytes();
        this.prefixIds = allIds.toIntArray();
        this.names = allNames.toIntArray();
        this.units = ends.toIntArray();
    }

    private static Map<Outcome, Unit> gather(Rib rib, int from, int to, Advertiser advertiser) {
        Map<Outcome, Unit> gathered = new LinkedHashMap<>();
        Offers offers = new Offers(advertiser.filter().policy().router().asn());
        boolean addPath = !advertiser.filter().dialect().addPath().isEmpty();
        IntArrayList lanes = new IntArrayList();
        IntArrayList used = new IntArrayList();
        for (int prefixId = from; prefixId < to; prefixId++) {
            offers.load(rib.routes(prefixId), advertiser);
            lanes.clear();
            used.clear();
            if (addPath) {
                offers.addLanes(lanes);
            } else {
                lanes.add(Offers.BEST);
            }
            Outcome outcome = new Outcome(new ArrayList<>(1), new IntArrayList(2));
            for (int i = 0; i < lanes.size(); i++) {
                Advert advert = offers.pick(null, lanes.getInt(i));
                offers.nameExceptions(lanes.getInt(i), outcome.names());
                if (advert != null) {
                    outcome.adverts().add(advert);
                    used.add(lanes.getInt(i));
                }
            }
            Unit unit = gathered.computeIfAbsent(outcome, key -> new Unit(new IntArrayList(4), new ArrayList<>(1)));
            unit.prefixIds().add(prefixId);
            for (int i = 0; i < used.size(); i++) {
                if (unit.nlri().size() == i) {
                    unit.nlri().add(new ArrayList<>(4));
                }
                unit.nlri().get(i).add(new Nlri(rib.prefix(prefixId), used.getInt(i)));
            }
        }
        return gathered;
    }

    int octets() {
        return bytes.length + 4 * (prefixIds.length + names.length + units.length);
    }

    /** Sends the member the units that are right for it, and takes their prefixes out of its backlog. */
    void send(Member member, Backlog backlog, long[] changedAt) {
        IntArrayList gaps = new IntArrayList();
        int addressName = member.address.hashCode();
        int byteAt = 0;
        int idAt = 0;
        int nameAt = 0;
        for (int unit = 0; unit < units.length; unit += 4) {
            boolean right = true;
            for (; nameAt < units[unit + 2]; nameAt++) {
                right &= names[nameAt] != addressName && names[nameAt] != member.asn;
            }
            for (int i = idAt; i < units[unit + 1]; i++) {
                right &= changedAt[prefixIds[i]] <= builtAt && backlog.lacks(prefixIds[i]);
            }
            if (right) {
                member.sent += units[unit + 3] * (units[unit + 1] - idAt);
                for (int i = idAt; i < units[unit + 1]; i++) {
                    backlog.remove(prefixIds[i]);
                }
            } else {
                Parcel.addGap(gaps, byteAt, units[unit]);
            }
            byteAt = units[unit];
            idAt = units[unit + 1];
        }
        member.outbox.add(Parcel.except(bytes, gaps.toIntArray()));
    }
}
