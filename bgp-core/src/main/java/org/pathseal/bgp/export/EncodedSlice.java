package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.session.Parcel;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Nlri;

/**
 * A range of prefixes, encoded for a member that holds none of them and that no route names. It is cut into units, each
 * the prefixes with equal adverts, so that a member can leave out those that are wrong for it or have changed since.
 */
final class EncodedSlice {
    /** Everything that makes two prefixes' messages alike. The names are those of the members that may get something else. */
    private record Outcome(List<Advert> adverts, IntArrayList names) {}

    private record Unit(IntArrayList prefixIds, List<List<Nlri>> nlri) {}

    private static final int FIELDS = 3;

    /** A member is handed a slice at once, whatever its socket takes. Longer ones are left to go prefix by prefix. */
    private static final int MAX_OCTETS = 256 << 10;

    private final int first;
    private final int count;
    private final byte[] bytes;
    private final boolean tooLarge;

    // Prefixes are counted from the first.
    private final BitSet changed = new BitSet();
    private final short[] prefixesByUnit;
    private final short[] unitByPrefix;

    /** For each unit: where its bytes and its prefixes end, and how many routes it has. */
    private final int[] units;

    /** A name in the high half and in the low one a unit that has it, counted from 1, sorted. */
    private final long[] names;

    private int routes;

    EncodedSlice(Rib rib, int from, int to, Advertiser advertiser) {
        this.first = from;
        this.count = to - from;
        this.prefixesByUnit = new short[count];
        this.unitByPrefix = new short[count];
        Map<Outcome, Unit> gathered = new LinkedHashMap<>();
        this.tooLarge = !gather(rib, from, to, advertiser, gathered);
        if (tooLarge) {
            gathered.clear();
        }
        this.units = new int[FIELDS * gathered.size()];
        ByteSink out = new ByteSink(1 << 16);
        LongArrayList named = new LongArrayList();
        int unit = 0;
        int placed = 0;
        for (Map.Entry<Outcome, Unit> entry : gathered.entrySet()) {

            Outcome outcome = entry.getKey();
            IntArrayList prefixIds = entry.getValue().prefixIds();
            for (int i = 0; i < outcome.adverts().size(); i++) {
                List<Nlri> nlri = entry.getValue().nlri().get(i);
                for (int next = 0; next < nlri.size(); ) {
                    next = outcome.adverts().get(i).template().write(out, nlri, next);
                }
            }
            for (int i = 0; i < prefixIds.size(); i++) {
                prefixesByUnit[placed++] = (short) (prefixIds.getInt(i) - from);
                unitByPrefix[prefixIds.getInt(i) - from] = (short) unit;
            }
            for (int i = 0; i < outcome.names().size(); i++) {
                named.add((long) outcome.names().getInt(i) << 32 | (unit + 1));
            }
            units[FIELDS * unit] = out.size();
            units[FIELDS * unit + 1] = placed;
            units[FIELDS * unit + 2] = outcome.adverts().size() * prefixIds.size();
            routes += units[FIELDS * unit++ + 2];
        }
        this.bytes = out.toBytes();
        this.names = named.toLongArray();
        Arrays.sort(names);
    }

    /** Returns false as soon as the slice turns out to be too large. */
    private static boolean gather(Rib rib, int from, int to, Advertiser advertiser, Map<Outcome, Unit> gathered) {
        long octets = 0;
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
                Prefix prefix = rib.prefix(prefixId);
                Advert advert = outcome.adverts().get(i);
                octets += advert.octetsFor(prefix)
                        + (unit.nlri().get(i).isEmpty() ? advert.template().octets() : 0);
                unit.nlri().get(i).add(new Nlri(prefix, used.getInt(i)));
            }
            octets += unit.prefixIds().size() == 1 ? outcome.names().size() : 0;
            if (octets > MAX_OCTETS) {
                return false;
            }
        }
        return true;
    }

    int octets() {
        return bytes.length + 4 * (count + units.length + 2 * names.length);
    }

    void changed(int prefixId) {
        changed.set(prefixId - first);
    }

    /** True once a quarter of its prefixes have changed, or as many have been added behind it. */
    boolean isWorn() {
        return 4 * changed.cardinality() > count;
    }

    /** Sends the member the units that are right for it, and takes their prefixes out of its backlog. */
    void send(Member member, Backlog backlog) {
        if (tooLarge) {
            return;
        }
        BitSet wrong = backlog.lacked(first, first + count);
        wrong.flip(0, count);
        wrong.or(changed);
        BitSet left = new BitSet();
        for (int prefix = wrong.nextSetBit(0); prefix >= 0 && prefix < count; prefix = wrong.nextSetBit(prefix + 1)) {
            left.set(unitByPrefix[prefix]);
        }
        addUnitsNaming(member.address.hashCode(), left);
        addUnitsNaming(member.asn, left);
        IntArrayList gaps = new IntArrayList();
        BitSet unsent = new BitSet();
        member.sent += routes;
        for (int unit = left.nextSetBit(0); unit >= 0; unit = left.nextSetBit(unit + 1)) {
            int at = FIELDS * unit;
            Parcel.addGap(gaps, unit == 0 ? 0 : units[at - FIELDS], units[at]);
            for (int i = unit == 0 ? 0 : units[at - FIELDS + 1]; i < units[at + 1]; i++) {
                unsent.set(prefixesByUnit[i]);
            }
            member.sent -= units[at + 2];
        }
        for (int from = unsent.nextClearBit(0), to; from < count; from = unsent.nextClearBit(to)) {
            to = unsent.nextSetBit(from) < 0 ? count : unsent.nextSetBit(from);
            backlog.removeLacked(first + from, first + to);
        }
        member.outbox.add(Parcel.except(bytes, gaps.toIntArray()));
    }

    private void addUnitsNaming(int name, BitSet found) {
        // No unit has the number 0, so this is where the name's entries start.
        for (int at = -1 - Arrays.binarySearch(names, (long) name << 32);
                at < names.length && (int) (names[at] >> 32) == name;
                at++) {
            found.set((int) names[at] - 1);
        }
    }
}
