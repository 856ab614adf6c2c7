package org.pathseal.rtr.protocol;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;

/** The data that a cache serves under one serial, with the changes that led to it, oldest first. */
record Edition(int serial, RpkiData data, List<Delta> history) {
    private static final int MAX_HISTORY = 64;
    private static final int MAX_HISTORY_VRPS = 1_000_000;

    Edition next(RpkiData newData) {
        List<Delta> longer = new ArrayList<>(history);
        longer.add(Delta.between(data, newData));
        while (longer.size() > MAX_HISTORY
                || longer.stream().mapToInt(Delta::size).sum() > MAX_HISTORY_VRPS) {
            longer.remove(0);
        }
        return new Edition(serial + 1, newData, longer);
    }

    Delta everything() {
        return Delta.between(RpkiData.EMPTY, data);
    }

    /** Empty if that serial is too old, or was never ours. The subtraction is right across a wrap. */
    Optional<Delta> since(int earlier) {
        int steps = serial - earlier;
        if (steps == 0) {
            return Optional.of(new Delta(VrpTable.EMPTY, VrpTable.EMPTY, data.aspas(), data.keys()));
        }
        return steps < 0 || steps > history.size()
                ? Optional.empty()
                : history.subList(history.size() - steps, history.size()).stream()
                        .reduce(Delta::then);
    }
}
