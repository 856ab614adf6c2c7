package org.pathseal.bgp.export;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.pathseal.bgp.policy.Outgoing;
import org.pathseal.bgp.session.Parcel;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.UpdateTemplate;

/** Encodes a batch once, and gives each receiver the same bytes with its own ranges left out. */
final class Dispatcher {
    /** A little under what a link writes at once. */
    private static final int CHUNK_OCTETS = 56 << 10;

    private static final int SIGNED_PER_TASK = 128;
    private final Family family;
    private final Executor signers;
    private final ByteSink chunk = new ByteSink(1 << 16);
    private final Map<List<Member>, SigningOrder> orders = new LinkedHashMap<>();

    Dispatcher(Family family, Executor signers) {
        this.family = family;
        this.signers = signers;
    }

    /** Announcements go first, so that a receiver with ADD-PATH is never without a path in between. */
    void dispatch(Batch batch, Dialect dialect, List<Member> receivers) {
        for (Batch.Bundle bundle : batch.bundles()) {
            Advert advert = bundle.advert;
            if (advert != null && advert.outgoing().signing() != null) {
                orderSignatures(advert.outgoing(), bundle, dialect, receivers);
            } else if (advert != null) {
                encode(advert.template(), bundle, receivers);
            }
        }
        for (Batch.Bundle bundle : batch.bundles()) {
            if (bundle.advert == null) {
                encode(UpdateTemplate.withdrawing(family, dialect), bundle, receivers);
            }
        }
        emit(receivers);
        flushOrders();
    }

    private void encode(UpdateTemplate template, Batch.Bundle bundle, List<Member> receivers) {
        for (int next = 0; next < bundle.nlri.size(); ) {
            int start = chunk.size();
            next = template.write(chunk, bundle.nlri, next);
            for (Member member : bundle.except) {
                Parcel.addGap(member.gaps, start, chunk.size());
            }
            if (chunk.size() >= CHUNK_OCTETS) {
                emit(receivers);
            }
        }
    }

    private void emit(List<Member> receivers) {
        if (chunk.size() == 0) {
            return;
        }
        byte[] bytes = chunk.toBytes();
        chunk.clear();
        Parcel whole = Parcel.of(bytes);
        for (Member member : receivers) {
            IntArrayList gaps = member.gaps;
            if (gaps.isEmpty()) {
                member.outbox.add(whole);
            } else if (gaps.getInt(1) - gaps.getInt(0) < bytes.length) {
                member.outbox.add(Parcel.except(bytes, gaps.toIntArray()));
            }
            gaps.clear();
        }
    }

    /** Sessions with one AS share a signature; nobody else can. */
    private void orderSignatures(Outgoing route, Batch.Bundle bundle, Dialect dialect, List<Member> receivers) {
        Map<Integer, List<Member>> byAsn = new LinkedHashMap<>();
        for (Member member : receivers) {
            if (!bundle.except.contains(member)) {
                byAsn.computeIfAbsent(member.asn, asn -> new ArrayList<>(1)).add(member);
            }
        }
        for (List<Member> sameAs : byAsn.values()) {
            for (Nlri nlri : bundle.nlri) {
                SigningOrder order = orders.computeIfAbsent(sameAs, members -> new SigningOrder(members, dialect));
                if (order.add(route, nlri) == SIGNED_PER_TASK) {
                    orders.remove(sameAs);
                    order.place(signers);
                }
            }
        }
    }

    private void flushOrders() {
        orders.values().forEach(order -> order.place(signers));
        orders.clear();
    }
}
