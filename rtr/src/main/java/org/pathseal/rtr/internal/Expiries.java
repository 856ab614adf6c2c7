package org.pathseal.rtr.internal;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntIterator;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;

/** When each record of an export expires. It is kept, so that they do expire when the file can no longer be read. */
public final class Expiries {
    /** Times are unsigned seconds since 1970, and this one, in 2106, stands for all later ones. */
    private static final int NEVER = -1;

    private record Timed<T>(T record, int expires) {}

    private final RpkiData all;
    /** For each family, a time for each VRP in the table's order. It is empty if none of them expires. */
    private final Map<Family, int[]> vrps;

    private final List<Timed<Aspa>> aspas;
    private final List<Timed<RouterKey>> keys;

    private Expiries(RpkiData all, Map<Family, int[]> vrps, List<Timed<Aspa>> aspas, List<Timed<RouterKey>> keys) {
        this.all = all;
        this.vrps = vrps;
        this.aspas = aspas;
        this.keys = keys;
    }

    /** Collects each record as it is read. One that is repeated lives as long as its longest-lived copy. */
    public static final class Builder {
        /** For each VRP its lengths and family, its AS, its time, and its address in one or four words. */
        private final IntArrayList packed = new IntArrayList();

        private final List<Timed<Aspa>> aspas = new ArrayList<>();
        private final List<Timed<RouterKey>> keys = new ArrayList<>();
        private boolean anyVrpExpires;

        public void add(Vrp vrp, long expires) {
            Prefix prefix = vrp.prefix();
            packed.add(prefix.family().ordinal() << 16 | prefix.length() << 8 | vrp.maxLength());
            packed.add(vrp.asn());
            packed.add(narrow(expires));
            packed.add((int) (prefix.high() >> 32));
            if (prefix.family() == Family.IPV6) {
                packed.add((int) prefix.high());
                packed.add((int) (prefix.low() >> 32));
                packed.add((int) prefix.low());
            }
            anyVrpExpires |= narrow(expires) != NEVER;
        }

        public void add(Aspa aspa, long expires) {
            aspas.add(new Timed<>(aspa, narrow(expires)));
        }

        public void add(RouterKey key, long expires) {
            keys.add(new Timed<>(key, narrow(expires)));
        }

        /** The records that were collected. */
        public RpkiData data() {
            VrpTable.Builder table = new VrpTable.Builder();
            forEachVrp((vrp, expires) -> table.add(vrp));
            return new RpkiData(table.build(), AspaTable.of(alive(aspas, 0)), KeyTable.of(alive(keys, 0)));
        }

        /** The data must hold all that was collected. */
        public Expiries build(RpkiData data) {
            Map<Family, int[]> times = new EnumMap<>(Family.class);
            if (anyVrpExpires) {
                Family.ALL.forEach(family ->
                        times.put(family, new int[data.vrps().list(family).size()]));
                forEachVrp((vrp, expires) -> {
                    int[] ofFamily = requireNonNull(times.get(vrp.prefix().family()));
                    int index = data.vrps().list(vrp.prefix().family()).indexOf(vrp);
                    ofFamily[index] = Integer.compareUnsigned(expires, ofFamily[index]) > 0 ? expires : ofFamily[index];
                });
            }
            return new Expiries(data, times, aspas, keys);
        }

        private void forEachVrp(ObjIntConsumer<Vrp> action) {
            for (IntIterator next = packed.intIterator(); next.hasNext(); ) {
                int head = next.nextInt();
                int asn = next.nextInt();
                int expires = next.nextInt();
                boolean v6 = head >> 16 == Family.IPV6.ordinal();
                long high = (long) next.nextInt() << 32 | (v6 ? Integer.toUnsignedLong(next.nextInt()) : 0);
                long low = v6 ? (long) next.nextInt() << 32 | Integer.toUnsignedLong(next.nextInt()) : 0;
                Prefix prefix = new Prefix(v6 ? Family.IPV6 : Family.IPV4, high, low, head >> 8 & 0xff);
                action.accept(new Vrp(prefix, head & 0xff, asn), expires);
            }
        }

        private static int narrow(long seconds) {
            return (int) Math.min(seconds, Integer.toUnsignedLong(NEVER));
        }
    }

    /** The records as they were read. */
    public RpkiData all() {
        return all;
    }

    /** The data without the records that have expired by now. Those that expired before the first time must be gone from it already. */
    public RpkiData without(RpkiData data, Instant from, Instant now) {
        LongPredicate due = time -> time >= from.getEpochSecond() && time <= now.getEpochSecond();
        VrpTable.Builder gone = new VrpTable.Builder();
        vrps.forEach((family, times) -> {
            List<Vrp> table = all.vrps().list(family);
            IntStream.range(0, times.length)
                    .filter(index -> due.test(widen(times[index])))
                    .forEach(index -> gone.add(table.get(index)));
        });
        return new RpkiData(
                data.vrps().minus(gone.build()),
                times(aspas).anyMatch(due) ? AspaTable.of(alive(aspas, now.getEpochSecond())) : data.aspas(),
                times(keys).anyMatch(due) ? KeyTable.of(alive(keys, now.getEpochSecond())) : data.keys());
    }

    /** The first time after this one at which a record expires. */
    public Instant nextAfter(Instant now) {
        LongStream ofVrps = vrps.values().stream().flatMapToInt(IntStream::of).mapToLong(Expiries::widen);
        return Instant.ofEpochSecond(LongStream.concat(ofVrps, LongStream.concat(times(aspas), times(keys)))
                .filter(time -> time > now.getEpochSecond())
                .min()
                .orElse(widen(NEVER)));
    }

    private static <T> LongStream times(List<Timed<T>> records) {
        return records.stream().mapToLong(timed -> widen(timed.expires()));
    }

    private static <T> List<T> alive(List<Timed<T>> records, long now) {
        return records.stream()
                .filter(timed -> widen(timed.expires()) > now)
                .map(Timed::record)
                .toList();
    }

    private static long widen(int time) {
        return time == NEVER ? Instant.MAX.getEpochSecond() : Integer.toUnsignedLong(time);
    }
}
