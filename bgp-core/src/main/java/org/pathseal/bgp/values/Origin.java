package org.pathseal.bgp.values;

import java.util.List;

/** The ORIGIN attribute. Each constant's ordinal is its value on the wire. */
public enum Origin {
    IGP,
    EGP,
    INCOMPLETE;

    private static final List<Origin> BY_VALUE = List.of(values());

    public static Origin of(int value) {
        return BY_VALUE.get(value);
    }
}
