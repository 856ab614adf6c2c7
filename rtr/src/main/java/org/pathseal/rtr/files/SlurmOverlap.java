package org.pathseal.rtr.files;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.input.BadInputException;

/** RFC 8416 section 4.2: files that are used together must have distinct scopes. */
public final class SlurmOverlap {
    private SlurmOverlap() {}

    /**
     * Two files may both assert keys or providers for one AS, as in a key rollover, since those only add up.
     *
     * @throws BadInputException naming two files and what both are about
     */
    public static void refuse(Map<Path, Slurm> files) {
        NavigableMap<Prefix, Path> owners = new TreeMap<>();
        files.forEach((path, slurm) ->
                slurm.prefixes().forEach(prefix -> claim(prefix, owners.put(prefix, path), path)));
        Map.Entry<Prefix, Path> widest = null;
        for (Map.Entry<Prefix, Path> next : owners.entrySet()) {
            if (widest != null && widest.getKey().covers(next.getKey())) {
                claim(next.getKey(), widest.getValue(), next.getValue());
            } else {
                widest = next;
            }
        }
        Map<String, Path> filtered = new HashMap<>();
        files.forEach((path, slurm) ->
                slurm.filteredAses().forEach(name -> claim(name, filtered.put(name, path), path)));
        files.forEach((path, slurm) -> slurm.assertedAses().forEach(name -> claim(name, filtered.get(name), path)));
    }

    private static void claim(Object what, @Nullable Path earlier, Path file) {
        if (earlier != null && !earlier.equals(file)) {
            throw new BadInputException(
                    earlier + " and " + file + " both have an entry for " + what + "; SLURM files must not overlap");
        }
    }
}
