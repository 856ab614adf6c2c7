package org.pathseal.rpki.fetch;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rpki.objects.Location;
import org.pathseal.rpki.objects.RpkiObject;

/** File operations on the store. None follows a link. */
public final class Disk {
    private Disk() {}

    static byte[] readObject(Path file, Location uri) {
        try {
            BasicFileAttributes attributes =
                    Files.readAttributes(file, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
            int limit = RpkiObject.maxOctets(uri.fileName());
            if (!attributes.isRegularFile() || attributes.size() > limit) {
                throw new BadInputException(
                        uri.fileName() + " is not a regular file of up to " + (limit >> 20) + " MiB");
            }
            return Files.readAllBytes(file);
        } catch (NoSuchFileException e) {
            throw new BadInputException(uri.fileName() + " is missing");
        } catch (IOException e) {
            throw new BadInputException(uri.fileName() + ": " + Text.cause(e));
        }
    }

    public static void deleteTree(Path root) throws IOException {
        if (Files.isDirectory(root, LinkOption.NOFOLLOW_LINKS)) {
            try (DirectoryStream<Path> entries = Files.newDirectoryStream(root)) {
                for (Path entry : entries) {
                    deleteTree(entry);
                }
            }
        }
        Files.deleteIfExists(root);
    }

    /** Each file and directory counts as at least one block, so that a limit on size also bounds their number. */
    static long occupied(long octets) {
        return Math.max(octets, 2048);
    }

    /** What vanishes meanwhile is not counted. */
    static long treeSize(Path root) throws IOException {
        try {
            BasicFileAttributes attributes =
                    Files.readAttributes(root, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
            long size = occupied(attributes.size());
            if (attributes.isDirectory()) {
                try (DirectoryStream<Path> entries = Files.newDirectoryStream(root)) {
                    for (Path entry : entries) {
                        size += treeSize(entry);
                    }
                }
            }
            return size;
        } catch (NoSuchFileException e) {
            return 0;
        }
    }
}
