package org.pathseal.rpki.objects;

import java.net.URI;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/**
 * An rsync or HTTPS URI that is safe to use. An rsync path cannot leave its directory, and holds nothing that rsync would
 * take for a pattern.
 *
 * @param authority the host, and the port if one is given
 * @param path with no slash in front, nor for rsync behind
 */
public record Location(boolean isRsync, String authority, String path) {
    private static final int MAX_LENGTH = 1024;
    private static final int MAX_DEPTH = 32;
    private static final Pattern URI =
            Pattern.compile("(?i)(rsync|https)://((?:[a-z0-9][a-z0-9._-]*|\\[[0-9a-f:.]+])(?::(\\d{1,5}))?)/([!-~]+)");
    private static final Pattern SEGMENT = Pattern.compile("(?!\\.\\.?$)[\\w.~+=,@%:-]{1,255}");

    public static Location parse(String text) {
        Matcher parts = URI.matcher(text);
        if (text.length() > MAX_LENGTH
                || !parts.matches()
                || (parts.group(3) != null && Integer.parseInt(parts.group(3)) > 65_535)) {
            throw new BadInputException(
                    Text.quote(text) + " is not an rsync or HTTPS URI of up to " + MAX_LENGTH + " characters");
        }
        boolean rsync = parts.group(1).equalsIgnoreCase("rsync");
        String path = rsync && text.endsWith("/") ? text.substring(parts.start(4), text.length() - 1) : parts.group(4);
        Location location = new Location(rsync, parts.group(2).toLowerCase(Locale.ROOT), path);
        if (rsync && !location.hasPlainPath()) {
            throw new BadInputException(Text.quote(text) + " has a path that is not safe to use");
        }
        return location;
    }

    public boolean hasPlainPath() {
        String[] segments = path.split("/", -1);
        return segments.length <= MAX_DEPTH
                && !path.startsWith("-")
                && Stream.of(segments)
                        .allMatch(segment -> SEGMENT.matcher(segment).matches());
    }

    /** An IPv6 address comes without its brackets. */
    public String host() {
        return authority.replaceFirst(":\\d+$", "").replaceAll("[\\[\\]]", "");
    }

    public int port() {
        return authority.matches(".*:\\d+")
                ? Integer.parseInt(authority.substring(authority.lastIndexOf(':') + 1))
                : isRsync ? 873 : 443;
    }

    public boolean hasServerOf(Location other) {
        return isRsync == other.isRsync && host().equals(other.host()) && port() == other.port();
    }

    /** The name must be a plain one, as those on a manifest are. */
    public Location child(String name) {
        return new Location(isRsync, authority, path + "/" + name);
    }

    public String fileName() {
        return path.substring(path.lastIndexOf('/') + 1);
    }

    /** The rsync module that holds it. */
    public Location module() {
        return new Location(isRsync, authority, path.split("/", 2)[0]);
    }

    @Override
    public String toString() {
        return (isRsync ? "rsync://" : "https://") + authority + "/" + path;
    }
}
