package org.pathseal.rtr.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.stream.Stream;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.ByteSink;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.rov.Vrp;

/** Encodes PDUs of one version, one after another. */
final class PduWriter {
    private final int version;
    private final ByteSink out = new ByteSink();

    PduWriter(int version) {
        this.version = version;
    }

    int size() {
        return out.size();
    }

    /** Returns what was written, and starts afresh. */
    byte[] take() {
        byte[] bytes = out.toBytes();
        out.clear();
        return bytes;
    }

    /** A PDU that is only a header. */
    PduWriter bare(int type, int field) {
        header(type, field, Pdu.HEADER);
        return this;
    }

    /** A Serial Notify or a Serial Query. */
    PduWriter serial(int type, int session, int serial) {
        header(type, session, 12).i32(serial);
        return this;
    }

    PduWriter endOfData(int session, int serial, Timers timers) {
        if (version == 0) {
            return serial(Pdu.END_OF_DATA, session, serial);
        }
        header(Pdu.END_OF_DATA, session, 24).i32(serial);
        Stream.of(timers.refresh(), timers.retry(), timers.expire()).forEach(timer -> out.i32((int) timer.toSeconds()));
        return this;
    }

    void prefix(Vrp vrp, boolean announce) {
        Family family = vrp.prefix().family();
        header(family == Family.IPV4 ? Pdu.IPV4_PREFIX : Pdu.IPV6_PREFIX, 0, 16 + family.octets());
        vrp.prefix()
                .address()
                .writeTo(out.u8(announce ? 1 : 0)
                        .u8(vrp.prefix().length())
                        .u8(vrp.maxLength())
                        .u8(0));
        out.i32(vrp.asn());
    }

    void routerKey(RouterKey key, boolean announce) {
        header(Pdu.ROUTER_KEY, announce ? 0x100 : 0, 32 + key.spki().length)
                .bytes(key.ski())
                .i32(key.asn())
                .bytes(key.spki());
    }

    void aspa(Aspa aspa, boolean announce) {
        List<Integer> providers = announce ? aspa.providers() : List.of();
        header(Pdu.ASPA, announce ? 0x100 : 0, 12 + 4 * providers.size()).i32(aspa.customer());
        providers.forEach(out::i32);
    }

    PduWriter error(ErrorCode code, byte[] offendingPdu, String text) {
        byte[] utf8 = text.getBytes(UTF_8);
        header(Pdu.ERROR_REPORT, code.ordinal(), 16 + offendingPdu.length + utf8.length);
        out.i32(offendingPdu.length).bytes(offendingPdu).i32(utf8.length).bytes(utf8);
        return this;
    }

    private ByteSink header(int type, int field, int length) {
        return out.u8(version).u8(type).u16(field).i32(length);
    }
}
