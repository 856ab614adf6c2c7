package org.pathseal.rtr.protocol;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import java.util.function.Predicate;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Family;
import org.pathseal.rov.Vrp;
import org.pathseal.rtr.data.RpkiData;

/** Writes a response's records a few at a time, in the order that version 2 requires. */
final class Payload {
    private static final Comparator<Vrp> WITHIN_ADDRESS = Comparator.comparingInt(Vrp::maxLength)
            .thenComparingInt(vrp -> vrp.prefix().length())
            .thenComparing(Vrp::asn, Integer::compareUnsigned);

    /** Each writes some more of its section, and returns false at the end. */
    private final Queue<Predicate<PduWriter>> sections = new ArrayDeque<>();

    Payload(Delta delta, RpkiData now, int version) {
        for (Family family : Family.ALL) {
            sections.add(prefixes(delta.announced().list(family), true));
            sections.add(prefixes(delta.withdrawn().list(family), false));
        }
        if (version >= 1 && !now.keys().equals(delta.keysBefore())) {
            sections.add(each(now.keys().minus(delta.keysBefore()).list(), (out, key) -> out.routerKey(key, true)));
            sections.add(each(delta.keysBefore().minus(now.keys()).list(), (out, key) -> out.routerKey(key, false)));
        }
        if (version >= 2 && !now.aspas().equals(delta.aspasBefore())) {
            AspaTable before = delta.aspasBefore();
            List<Aspa> changed = now.aspas().list().stream()
                    .filter(aspa -> !aspa.equals(before.get(aspa.customer())))
                    .toList();
            List<Aspa> gone = before.list().stream()
                    .filter(aspa -> now.aspas().get(aspa.customer()) == null)
                    .toList();
            sections.add(each(changed, (out, aspa) -> out.aspa(aspa, true)));
            sections.add(each(gone, (out, aspa) -> out.aspa(aspa, false)));
        }
    }

    /** Writes until the writer holds this many octets. Returns false once everything is written. */
    boolean writeSome(PduWriter out, int octets) {
        while (!sections.isEmpty() && out.size() < octets) {
            if (!sections.element().test(out)) {
                sections.remove();
            }
        }
        return !sections.isEmpty();
    }

    private static <T> Predicate<PduWriter> each(List<T> records, BiConsumer<PduWriter, T> write) {
        Iterator<T> next = records.iterator();
        return out -> {
            if (next.hasNext()) {
                write.accept(out, next.next());
            }
            return next.hasNext();
        };
    }

    /** Announcements descend, so that a router never holds a covering VRP without the more specific ones. */
    private static Predicate<PduWriter> prefixes(List<Vrp> ascending, boolean announce) {
        IntFunction<Vrp> at = i -> ascending.get(announce ? ascending.size() - 1 - i : i);
        AtomicInteger done = new AtomicInteger();
        return out -> {
            List<Vrp> run = new ArrayList<>(2);
            for (int i = done.get(); i < ascending.size(); i++) {
                Vrp vrp = at.apply(i);
                if (!run.isEmpty()
                        && !run.get(0).prefix().address().equals(vrp.prefix().address())) {
                    break;
                }
                run.add(vrp);
            }
            run.sort(announce ? WITHIN_ADDRESS.reversed() : WITHIN_ADDRESS);
            run.forEach(vrp -> out.prefix(vrp, announce));
            return done.addAndGet(run.size()) < ascending.size();
        };
    }
}
