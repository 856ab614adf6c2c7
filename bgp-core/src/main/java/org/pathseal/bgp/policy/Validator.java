package org.pathseal.bgp.policy;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Prefix;

/**
 * A check together with one version of its data. New data comes as a new validator; one that changes in place must announce
 * each change afterwards, as a {@link Change} to itself.
 */
public interface Validator {
    /** The routes that a change of data may have given another verdict. */
    interface Scope {
        Scope EVERYTHING = new Scope() {};

        default boolean touches(Prefix prefix) {
            return true;
        }

        /** The only prefixes that it can touch, if it knows them. The table is then not walked. */
        default Optional<Collection<Prefix>> listed() {
            return Optional.empty();
        }

        /** Asked only for routes whose prefix is touched. */
        default boolean touches(Attributes attributes) {
            return true;
        }
    }

    /** A validator that takes the place of the one for the same check, or is added if there is none. */
    record Change(Validator validator, Scope scope) {}

    Check check();

    Verdict judge(Announcement route, Recorder recorder);

    /** True if it verifies signatures. It then runs on all cores, and only for signed routes: others are unknown. */
    default boolean isCryptographic() {
        return false;
    }

    /** False if all prefixes of an UPDATE get the same verdict. */
    default boolean dependsOnPrefix() {
        return true;
    }

    /** False if routes with these attributes are unknown to it, whatever their prefix. */
    default boolean concerns(Attributes attributes) {
        return true;
    }

    /** False while it has no data at all, so that its verdicts say nothing. */
    default boolean hasData() {
        return true;
    }

    /** True if even its unknown is a finding from our own data, which no neighbour's tag may replace (RFC 8097 section 2). */
    default boolean judgesEveryRoute() {
        return false;
    }

    /** Its place behind another check, if it counts only where that has no answer. */
    default Optional<Precedence> precedence() {
        return Optional.empty();
    }

    /** Judges many routes on the calling thread, which some checks do faster than one by one. */
    default List<Verdict> judgeAll(List<Announcement> routes) {
        return routes.stream().map(route -> judge(route, Recorder.OFF)).toList();
    }
}
