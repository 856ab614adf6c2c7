package org.pathseal.bgp.session;

import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.pathseal.bgp.values.Bytes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.wire.Capability;
import org.pathseal.bgp.wire.Open;

/**
 * What a neighbour said about its restarts (RFC 4724, RFC 8538, RFC 9494), as far as we offered to help.
 *
 * @param restarted it has just restarted, and so waits for us
 * @param notifications routes outlive a NOTIFICATION too, unless it is a Hard Reset
 */
public record PeerRestart(
        boolean supported,
        boolean restarted,
        boolean notifications,
        Map<Family, Period> graceful,
        boolean longLivedSupported,
        Map<Family, Period> longLived) {
    public static final PeerRestart NONE = new PeerRestart(false, false, false, Map.of(), false, Map.of());

    /** How long to keep a family's routes, and whether forwarding went on through the last restart. */
    public record Period(int seconds, boolean forwardingKept) {}

    static PeerRestart read(Offer.Restart ours, Open open) {
        List<byte[]> instances = open.values(Capability.GRACEFUL_RESTART);
        if (ours.mode() == Offer.Mode.OFF || instances.isEmpty()) {
            return NONE;
        }
        byte[] value = instances.get(instances.size() - 1); // RFC 4724 section 3: the last one counts
        int head = Bytes.u16(value, 0);
        Map<Family, Period> graceful = new EnumMap<>(Family.class);
        for (int at = 2; at < value.length; at += 4) {
            put(graceful, value, at, head & 0xfff);
        }
        List<byte[]> longLivedValues =
                ours.longLivedSeconds() > 0 ? open.values(Capability.LONG_LIVED_RESTART) : List.of();
        Map<Family, Period> longLived = new EnumMap<>(Family.class);
        for (byte[] tuples : longLivedValues) {
            for (int at = 0; at < tuples.length; at += 7) {
                put(longLived, tuples, at, Math.min(Bytes.i32(tuples, at + 3) & 0xffffff, ours.longLivedSeconds()));
            }
        }
        return new PeerRestart(
                true,
                (head & Offer.RESTARTED) != 0,
                (head & Offer.GRACEFUL_NOTIFICATION) != 0,
                graceful,
                !longLivedValues.isEmpty(),
                longLived);
    }

    private static void put(Map<Family, Period> periods, byte[] tuples, int at, int seconds) {
        Family family = Family.of(Bytes.u16(tuples, at), Bytes.u8(tuples, at + 2));
        if (family != null) {
            periods.put(family, new Period(seconds, (tuples[at + 3] & Offer.FORWARDING_KEPT) != 0));
        }
    }
}
