package org.pathseal.rpki.fetch;

import org.pathseal.input.BadInputException;
import org.pathseal.rpki.objects.Location;

/** A copy of a repository's files. */
public interface Source {
    /**
     * Reads one file.
     *
     * @throws BadInputException if it is missing, too large or unreadable
     */
    byte[] read(Location file);

    static Source failing(String cause) {
        return file -> {
            throw new BadInputException(cause);
        };
    }
}
