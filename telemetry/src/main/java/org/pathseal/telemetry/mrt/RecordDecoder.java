package org.pathseal.telemetry.mrt;

import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.bgp.wire.Update;
import org.pathseal.bgp.wire.UpdateDecoder;
import org.pathseal.input.BadInputException;

/** Decodes the MRT records that hold unicast routes. All go through the same UPDATE decoder as a live session's. */
final class RecordDecoder {
    private static final int TABLE_DUMP = 12;
    private static final int TABLE_DUMP_V2 = 13;
    private static final int BGP4MP = 16;
    private static final int BGP4MP_ET = 17;
    private static final int ESTABLISHED = 6;

    private final UpdateDecoder updates = UpdateDecoder.forArchives();
    private final List<MrtPeer> peerIndex = new ArrayList<>();
    private Consumer<MrtEvent> events = event -> {};
    private Consumer<String> faults = cause -> {};
    private Runnable nextEntry = () -> {};
    private int entriesLeft;
    private long micros;

    /** The entries of a table record are left to {@link #decodeNextEntry}, since all at once can take many times its size. */
    void decode(
            int type, int subtype, long time, ByteBuffer body, Consumer<MrtEvent> toEvents, Consumer<String> toFaults) {
        events = toEvents;
        faults = toFaults;
        micros = time;
        entriesLeft = 0;
        guarded(() -> {
            switch (type) {
                case TABLE_DUMP -> tableDump(family(subtype), body);
                case TABLE_DUMP_V2 -> tableDumpV2(subtype, body);
                case BGP4MP, BGP4MP_ET -> {
                    micros += type == BGP4MP_ET ? body.getInt() : 0;
                    bgp4mp(subtype, body);
                }
                default -> {}
            }
        });
    }

    /** Returns false if the record has no more. A fault ends it. */
    boolean decodeNextEntry() {
        if (entriesLeft == 0) {
            return false;
        }
        entriesLeft--;
        guarded(nextEntry);
        return true;
    }

    private void guarded(Runnable decoding) {
        try {
            decoding.run();
        } catch (BufferUnderflowException e) {
            entriesLeft = 0;
            faults.accept("it is shorter than its fields");
        } catch (BadInputException e) {
            entriesLeft = 0;
            faults.accept(String.valueOf(e.getMessage()));
        }
    }

    /** RFC 6396 section 4.2. */
    private void tableDump(Family family, ByteBuffer body) {
        body.getInt(); // view and sequence number
        Prefix prefix = Prefix.of(address(family, body), length(family, body));
        take(body, 5); // status and originated time
        MrtPeer peer = new MrtPeer(address(family, body), body.getChar());
        entry(peer, Nlri.of(prefix), take(body, body.getChar()), false, false);
    }

    /** RFC 6396 section 4.3 and RFC 8050 section 4. */
    private void tableDumpV2(int subtype, ByteBuffer body) {
        switch (subtype) {
            case 1 -> readPeerIndex(body);
            case 2, 8 -> ribEntries(Family.IPV4, subtype == 8, body);
            case 4, 10 -> ribEntries(Family.IPV6, subtype == 10, body);
            default -> {}
        }
    }

    private void readPeerIndex(ByteBuffer body) {
        peerIndex.clear();
        body.getInt(); // collector
        take(body, body.getChar()); // view name
        for (int left = body.getChar(); left > 0; left--) {
            int type = body.get();
            body.getInt(); // BGP identifier
            peerIndex.add(new MrtPeer(
                    address((type & 1) == 0 ? Family.IPV4 : Family.IPV6, body), asn((type & 2) != 0, body)));
        }
    }

    private void ribEntries(Family family, boolean addPath, ByteBuffer body) {
        body.getInt(); // sequence number
        int length = length(family, body);
        Prefix prefix = Prefix.read(family, take(body, (length + 7) / 8), 0, length);
        entriesLeft = body.getChar();
        nextEntry = () -> {
            int index = body.getChar();
            if (index >= peerIndex.size()) {
                throw new BadInputException("peer " + index + " is not in the peer index");
            }
            body.getInt(); // originated time
            Nlri nlri = new Nlri(prefix, addPath ? body.getInt() : 0);
            entry(peerIndex.get(index), nlri, take(body, body.getChar()), true, addPath);
        };
    }

    private void entry(MrtPeer peer, Nlri nlri, byte[] attributes, boolean fourOctetAs, boolean addPath) {
        byte[] message = TableEntry.asUpdate(nlri, attributes, peer.address(), addPath);
        if (message.length > Messages.MAX_EXTENDED_LENGTH) {
            throw new BadInputException("an entry is longer than any UPDATE");
        }
        update(peer, message, fourOctetAs, addPath);
    }

    /** RFC 6396 section 4.4 and RFC 8050 section 3. Messages that the collector itself sent are passed over. */
    private void bgp4mp(int subtype, ByteBuffer body) {
        if (!Set.of(0, 1, 4, 5, 8, 9).contains(subtype)) {
            return;
        }
        boolean fourOctetAs = subtype == 4 || subtype == 5 || subtype == 9;
        int asn = asn(fourOctetAs, body);
        asn(fourOctetAs, body); // the collector's
        body.getChar(); // interface
        Family family = family(body.getChar());
        MrtPeer peer = new MrtPeer(address(family, body), asn);
        address(family, body); // the collector's
        if (subtype == 0 || subtype == 5) {
            if (body.getChar() == ESTABLISHED && body.getChar() != ESTABLISHED) {
                events.accept(new MrtEvent.SessionDown(peer, micros));
            }
            return;
        }
        byte[] message = take(body, Math.max(body.remaining(), Messages.HEADER));
        if (Messages.type(message, 0) == Messages.UPDATE) {
            update(peer, message, fourOctetAs, subtype >= 8);
        }
    }

    private void update(MrtPeer peer, byte[] message, boolean fourOctetAs, boolean addPath) {
        Dialect dialect =
                new Dialect(Family.ALL, fourOctetAs, addPath ? Family.ALL : Set.of(), Family.ALL, true, message.length);
        try {
            Messages.checkHeader(message, 0, message.length);
            // As from an internal neighbour, because that keeps every attribute.
            Update update = updates.decode(message, 0, dialect, Relation.INTERNAL);
            if (!update.refused().isEmpty()) {
                faults.accept(update.refused().get(0).prefix() + ": " + update.fault());
            }
            events.accept(new MrtEvent.Routes(peer, micros, update, addPath));
        } catch (ProtocolException e) {
            faults.accept(e.detail());
        }
    }

    private static Family family(int afi) {
        Family family = Family.of(afi, Family.UNICAST);
        if (family == null) {
            throw new BadInputException("address family " + afi + " is unknown");
        }
        return family;
    }

    private static int length(Family family, ByteBuffer body) {
        int length = body.get() & 0xff;
        if (length > family.bits()) {
            throw new BadInputException("an " + family + " prefix has length " + length);
        }
        return length;
    }

    private static IpAddress address(Family family, ByteBuffer body) {
        return IpAddress.read(family, take(body, family.octets()), 0);
    }

    private static int asn(boolean fourOctets, ByteBuffer body) {
        return fourOctets ? body.getInt() : body.getChar();
    }

    private static byte[] take(ByteBuffer body, int count) {
        byte[] bytes = new byte[count];
        body.get(bytes);
        return bytes;
    }
}
