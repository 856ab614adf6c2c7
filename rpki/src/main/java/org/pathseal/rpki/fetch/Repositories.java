package org.pathseal.rpki.fetch;

import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import org.pathseal.input.BadInputException;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.ResourceCertificate;

/** Where one run of validation gets its files. Any thread may call. */
public interface Repositories {
    /** Fetches nothing, which leaves only the last good objects. */
    Repositories NONE = of(Source.failing("it has not been fetched yet"));

    /** A fetch that fails gives a source whose reads say why. */
    CompletableFuture<Source> open(ResourceCertificate ca, Allowance allowance, BiConsumer<Location, String> warnings);

    /** Reads a trust anchor's certificate, and may take long. */
    Source anchors();

    /** A tree laid out as {@code host/path}. */
    static Repositories in(Path directory) {
        return of(file -> {
            if (!file.hasPlainPath()) {
                throw new BadInputException("its path is not safe to use");
            }
            return Disk.readObject(directory.resolve(file.authority()).resolve(file.path()), file);
        });
    }

    private static Repositories of(Source source) {
        return new Repositories() {
            @Override
            public CompletableFuture<Source> open(
                    ResourceCertificate ca, Allowance allowance, BiConsumer<Location, String> warnings) {
                return CompletableFuture.completedFuture(source);
            }

            @Override
            public Source anchors() {
                return source;
            }
        };
    }
}
