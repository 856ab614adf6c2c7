package org.pathseal.rtr.protocol;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.HeapShare;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;

/** The payload between a Cache Response and its End of Data. Nothing of it counts until it is whole. */
final class Transfer {
    private static final int MAX_VARIABLE_OCTETS = 64 << 20;
    private final Holdings base;
    private final AspaLayout layout;
    /** Without VRPs to compare with, announcements go straight into columns. */
    private final boolean fromScratch;

    private final VrpTable.Builder announced = new VrpTable.Builder();
    private final Map<Vrp, Boolean> changes = new HashMap<>();

    private final HeapShare heap = new HeapShare();
    /** Copies of the base's, which are made only when a transfer changes them. Most change VRPs alone. */
    private @Nullable Map<Long, Aspa> aspas;

    private @Nullable Set<RouterKey> keys;
    private int announcements;
    private int records;
    private long variableOctets;

    Transfer(Holdings base, boolean reset, AspaLayout layout) {
        this.base = reset ? Holdings.NONE : base;
        this.layout = layout;
        this.fromScratch = reset;
    }

    private Map<Long, Aspa> aspas() {
        if (aspas == null) {
            aspas = new HashMap<>(base.aspas());
        }
        return aspas;
    }

    private Set<RouterKey> keys() {
        if (keys == null) {
            keys = new HashSet<>(base.data().keys().list());
        }
        return keys;
    }

    private long variableOctetsOfBase() {
        return base.data().keys().list().stream()
                        .mapToLong(key -> key.spki().length)
                        .sum()
                + base.aspas().values().stream()
                        .mapToLong(aspa -> 4L * aspa.providers().size())
                        .sum();
    }

    /** Returns false if the PDU is not payload in its version. */
    boolean add(Pdu pdu) throws RtrException {
        if (++records + base.data().size() > RpkiData.MAX_RECORDS) {
            throw pdu.fault(ErrorCode.INTERNAL_ERROR, "more than the limit of " + RpkiData.MAX_RECORDS + " records");
        }
        if (pdu.type() >= Pdu.ROUTER_KEY && variableOctets == 0) {
            variableOctets = variableOctetsOfBase();
        }
        if (pdu.type() >= Pdu.ROUTER_KEY && (variableOctets += pdu.length()) > MAX_VARIABLE_OCTETS) {
            throw pdu.fault(ErrorCode.INTERNAL_ERROR, "more than the limit of 64 MiB of router keys and ASPAs");
        }
        boolean isPrefix = pdu.type() == Pdu.IPV4_PREFIX || pdu.type() == Pdu.IPV6_PREFIX;
        // An AS in four octets takes six times that as an object in a list.
        if (!heap.tryTake(
                isPrefix && fromScratch
                        ? RpkiData.HEAP_FOR_A_VRP
                        : RpkiData.HEAP_FOR_A_RECORD + (isPrefix ? 0 : 6L * pdu.length()))) {
            throw pdu.fault(ErrorCode.INTERNAL_ERROR, "the transfer is " + HeapShare.refusal());
        }
        if (isPrefix) {
            addPrefix(pdu, pdu.type() == Pdu.IPV4_PREFIX ? Family.IPV4 : Family.IPV6);
        } else if (pdu.type() == Pdu.ROUTER_KEY && pdu.version() >= 1) {
            addKey(pdu);
        } else if (pdu.type() == Pdu.ASPA && pdu.version() >= 2) {
            addAspa(pdu);
        } else {
            return false;
        }
        return true;
    }

    Holdings finish(Pdu endOfData) throws RtrException {
        VrpTable.Builder withdrawn = new VrpTable.Builder();
        changes.forEach((vrp, present) -> (present ? announced : withdrawn).add(vrp));
        VrpTable added = announced.build();
        if (fromScratch && added.size() < announcements) {
            throw endOfData.fault(ErrorCode.DUPLICATE_ANNOUNCEMENT, "a prefix was announced twice");
        }
        VrpTable vrps = base.data().vrps().minus(withdrawn.build()).union(added);
        return new Holdings(
                new RpkiData(
                        vrps,
                        aspas == null ? base.data().aspas() : AspaTable.of(aspas.values()),
                        keys == null ? base.data().keys() : KeyTable.of(keys)),
                aspas == null ? base.aspas() : aspas);
    }

    private void addPrefix(Pdu pdu, Family family) throws RtrException {
        pdu.expectLength(16 + family.octets());
        IpAddress address = IpAddress.read(family, pdu.bytes(), pdu.start() + 12);
        int length = pdu.u8(9);
        int maxLength = pdu.u8(10);
        if (length > maxLength
                || maxLength > family.bits()
                || !Prefix.of(address, length).address().equals(address)) {
            throw pdu.fault(ErrorCode.CORRUPT_DATA, address + "/" + length + " max " + maxLength + " is not a VRP");
        }
        Vrp vrp = new Vrp(Prefix.of(address, length), maxLength, pdu.i32(12 + family.octets()));
        boolean announce = (pdu.u8(8) & 1) != 0;
        if (fromScratch && announce) {
            announced.add(vrp);
            announcements++;
        } else {
            Boolean before = changes.put(vrp, announce);
            expectChange(
                    pdu, announce, (before != null ? before : base.data().vrps().contains(vrp)) != announce, vrp);
        }
    }

    private void addKey(Pdu pdu) throws RtrException {
        if (pdu.length() <= 32) {
            throw pdu.fault(ErrorCode.CORRUPT_DATA, "a Router Key PDU has no key");
        }
        RouterKey key = new RouterKey(pdu.i32(28), pdu.slice(8, 28), pdu.slice(32, pdu.length()));
        boolean announce = (pdu.u8(2) & 1) != 0;
        expectChange(pdu, announce, announce ? keys().add(key) : keys().remove(key), key);
    }

    private void addAspa(Pdu pdu) throws RtrException {
        boolean old = layout.isOld(pdu);
        int listAt = old ? 16 : 12;
        if (pdu.length() < listAt || pdu.length() % 4 != 0 || (old && pdu.length() != listAt + 4 * pdu.u16(10))) {
            throw pdu.fault(ErrorCode.CORRUPT_DATA, "an ASPA PDU has " + pdu.length() + " octets");
        }
        int customer = pdu.i32(listAt - 4);
        if (customer == 0) {
            return; // no path has AS 0 (RFC 7607)
        }
        long key = (old ? (long) pdu.u8(9) << 32 : 0) | Integer.toUnsignedLong(customer);
        if ((pdu.u8(old ? 8 : 2) & 1) == 0) {
            expectChange(pdu, false, aspas().remove(key) != null, "the ASPA of " + Asn.format(customer));
            return;
        }
        List<Integer> providers = IntStream.iterate(listAt, at -> at < pdu.length(), at -> at + 4)
                .mapToObj(pdu::i32)
                .toList();
        if (!old && (providers.isEmpty() || (providers.size() > 1 && providers.contains(0)))) {
            throw pdu.fault(
                    ErrorCode.ASPA_PROVIDER_LIST,
                    "the providers of " + Asn.format(customer) + " are none, or AS 0 among others");
        }
        aspas().put(key, new Aspa(customer, providers)); // an announcement replaces the customer's record
    }

    private static void expectChange(Pdu pdu, boolean announce, boolean changed, Object record) throws RtrException {
        if (!changed) {
            throw announce
                    ? pdu.fault(ErrorCode.DUPLICATE_ANNOUNCEMENT, record + " was announced twice")
                    : pdu.fault(ErrorCode.WITHDRAWAL_OF_UNKNOWN_RECORD, record + " was withdrawn but never announced");
        }
    }
}
