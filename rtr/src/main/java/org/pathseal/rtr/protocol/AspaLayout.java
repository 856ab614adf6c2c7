package org.pathseal.rtr.protocol;

/** The ASPA PDU changed its layout without changing the version. */
public enum AspaLayout {
    /** Told from each PDU's flags and length. Only a withdrawal that wrongly keeps its providers can mislead it. */
    AUTO,
    CURRENT,
    /** As in StayRTR 0.5 and OpenBGPD up to 8.5, with a record for each family. */
    OLD;

    boolean isOld(Pdu pdu) {
        return this == OLD
                || (this == AUTO
                        && (pdu.u8(2) & 1) == 0
                        && pdu.length() >= 16
                        && pdu.length() == 16 + 4 * pdu.u16(10)
                        && pdu.u8(8) <= 1
                        && pdu.u8(9) <= 1);
    }
}
