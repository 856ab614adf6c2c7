package org.pathseal.rtr;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.rtr.files.Export;
import org.pathseal.rtr.files.Slurm;
import org.pathseal.rtr.protocol.CacheStatus;

/** The merged data and each source's part in it, at one moment. */
public record FeedStatus(RpkiData merged, List<Cache> caches, List<File> files, List<Exceptions> slurm) {
    /**
     * One cache.
     *
     * @param confirmed when it last confirmed its data
     * @param used false if it has no data, or another cache has taken over
     */
    public record Cache(CacheSettings settings, CacheStatus status, Instant confirmed, boolean used) {}

    /**
     * One file.
     *
     * @param error why the data is from before the file's last change, or empty
     */
    public record File(Path path, Export export, Instant modified, String error) {
        /** When its validator made it, or where it does not say so, when it was written. */
        public Instant built() {
            return export.built().orElse(modified);
        }

        public boolean isStale(Duration staleAfter, Instant now) {
            return !staleAfter.isZero() && built().plus(staleAfter).isBefore(now);
        }
    }

    /** One SLURM file, with an error as above. */
    public record Exceptions(Path path, Slurm slurm, Instant modified, String error) {}
}
