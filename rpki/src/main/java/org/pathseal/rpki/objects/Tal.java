package org.pathseal.rpki.objects;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Json;
import org.pathseal.input.Text;

/** A trust anchor locator (RFC 8630): a key, and where its certificate is. */
public record Tal(List<String> comments, List<Location> uris, SubjectKey key) implements RpkiObject {
    private static final int MAX_FILE_OCTETS = 1 << 20;
    private static final int MAX_URIS = 16;

    public Tal {
        Der.require(
                !uris.isEmpty() && uris.size() <= MAX_URIS,
                "a trust anchor needs from 1 to " + MAX_URIS + " rsync or HTTPS URIs");
        Der.require(key.isRsa(), "a trust anchor's key must be an RSA key");
    }

    public static Tal read(Path file) {
        String text = InputFiles.readText(file, MAX_FILE_OCTETS);
        try {
            return parse(text);
        } catch (BadInputException e) {
            throw e.at(file.toString());
        }
    }

    /** A URI cannot be taken for Base64, so blank lines and spaces may be anywhere. */
    public static Tal parse(String text) {
        List<String> comments = new ArrayList<>();
        List<Location> uris = new ArrayList<>();
        StringBuilder key = new StringBuilder();
        List<String> lines = text.lines().map(String::strip).toList();
        for (int i = 0; i < lines.size(); i++) {
            String line = lines.get(i);
            try {
                if (line.startsWith("#")) {
                    comments.add(line.substring(1).strip());
                } else if (line.contains("://")) {
                    Der.require(key.isEmpty(), "a URI follows the key, or a title that does not start with #");
                    uris.add(Location.parse(line));
                } else if (!line.matches("-----(BEGIN|END) PUBLIC KEY-----")) {
                    Der.require(
                            line.matches("[A-Za-z0-9+/=\\s]*"),
                            Text.quote(line) + " is not a comment, a URI or Base64");
                    key.append(line.replaceAll("\\s", ""));
                }
            } catch (BadInputException e) {
                throw e.at("line " + (i + 1));
            }
        }
        Der.require(!key.isEmpty(), "it has no key");
        return Der.guarded(() ->
                new Tal(comments, uris, SubjectKey.read(Base64.getDecoder().decode(key.toString()))));
    }

    public boolean isSameAnchor(Tal other) {
        return key.equals(other.key) && Set.copyOf(uris).equals(Set.copyOf(other.uris));
    }

    /** The file's text, without comments. */
    public String text() {
        return uris.stream().map(uri -> uri + "\n").collect(Collectors.joining()) + "\n"
                + Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(key.encoded()) + "\n";
    }

    @Override
    public Optional<String> untimely(Instant now) {
        return Optional.empty();
    }

    @Override
    public Json describe() {
        return Json.object()
                .put("type", "tal")
                .put("comments", comments)
                .put("uris", uris)
                .put("ski", key.identifier());
    }
}
