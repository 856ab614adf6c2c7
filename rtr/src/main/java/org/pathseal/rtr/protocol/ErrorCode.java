package org.pathseal.rtr.protocol;

import org.pathseal.input.Text;

/** The codes of an Error Report. Each constant's ordinal is its value; those from 9 on exist only in version 2. */
enum ErrorCode {
    CORRUPT_DATA,
    INTERNAL_ERROR,
    NO_DATA_AVAILABLE,
    INVALID_REQUEST,
    UNSUPPORTED_VERSION,
    UNSUPPORTED_PDU_TYPE,
    WITHDRAWAL_OF_UNKNOWN_RECORD,
    DUPLICATE_ANNOUNCEMENT,
    UNEXPECTED_VERSION,
    ASPA_PROVIDER_LIST,
    TRANSPORT_FAILURE,
    ORDERING,
    CACHE_RESTART,
    CACHE_SHUTDOWN;

    static String describe(int code) {
        return "error " + code
                + (code < values().length ? " (" + Text.label(values()[code]).replace('-', ' ') + ")" : "");
    }

    boolean existsIn(int version) {
        return version >= 2 || compareTo(UNEXPECTED_VERSION) < 0 || (this == UNEXPECTED_VERSION && version == 1);
    }
}
