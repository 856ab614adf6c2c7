package org.pathseal.aspa;

import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/**
 * The providers that a customer AS has authorised.
 *
 * @param providers ascending and without repeats; AS 0 appears only alone, and says that there are none
 */
public record Aspa(int customer, List<Integer> providers) {
    /** The most that one RTR PDU can carry. */
    public static final int MAX_PROVIDERS = 16_380;

    public Aspa {
        providers = providers.stream()
                .filter(asn -> asn != 0)
                .distinct()
                .sorted(Integer::compareUnsigned)
                .toList();
        if (providers.isEmpty()) {
            providers = List.of(0);
        }
    }

    public boolean authorises(int provider) {
        return Collections.binarySearch(providers, provider, Integer::compareUnsigned) >= 0;
    }

    Aspa union(Aspa other) {
        return new Aspa(
                customer,
                Stream.concat(providers.stream(), other.providers.stream()).toList());
    }
}
