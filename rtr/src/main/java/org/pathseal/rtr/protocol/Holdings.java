package org.pathseal.rtr.protocol;

import java.util.Map;
import org.pathseal.aspa.Aspa;
import org.pathseal.rtr.data.RpkiData;

/**
 * What one cache has given us.
 *
 * @param aspas as the cache keys them: by customer, and in the old layout by family too
 */
record Holdings(RpkiData data, Map<Long, Aspa> aspas) {
    static final Holdings NONE = new Holdings(RpkiData.EMPTY, Map.of());
}
