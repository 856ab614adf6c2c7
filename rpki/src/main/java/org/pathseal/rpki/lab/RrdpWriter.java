package org.pathseal.rpki.lab;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.Location;

/** Writes what an RRDP server serves (RFC 8182 section 3.5): a snapshot, and the delta from the edition before. */
record RrdpWriter(Path webRoot, Location notification, String session, long serial) {
    void write(Map<Location, byte[]> before, Map<Location, byte[]> after) throws IOException {
        List<String> links = new ArrayList<>();
        links.add("<snapshot " + link("snapshot", changes(Map.of(), after)) + "/>");
        if (!before.isEmpty()) {
            links.add("<delta serial=\"" + serial + "\" " + link("delta", changes(before, after)) + "/>");
        }
        save(notification, document("notification", links));
        try (DirectoryStream<Path> files =
                Files.newDirectoryStream(webRoot.resolve(notification.path()).getParent(), "{snapshot,delta}-*.xml")) {
            for (Path file : files) {
                if (!file.toString().matches(".*-(" + serial + "|" + (serial - 1) + ")\\.xml")) {
                    Files.delete(file);
                }
            }
        }
    }

    private static List<String> changes(Map<Location, byte[]> before, Map<Location, byte[]> after) {
        List<String> elements = new ArrayList<>();
        after.forEach((uri, content) -> {
            byte[] old = before.get(uri);
            elements.add("<publish uri=\"" + uri + (old == null ? "" : "\" hash=\"" + Hashes.sha256(old)) + "\">"
                    + Base64.getEncoder().encodeToString(content) + "</publish>");
        });
        before.forEach((uri, old) -> {
            if (!after.containsKey(uri)) {
                elements.add("<withdraw uri=\"" + uri + "\" hash=\"" + Hashes.sha256(old) + "\"/>");
            }
        });
        return elements;
    }

    private String link(String kind, List<String> elements) throws IOException {
        Location uri = new Location(
                false,
                notification.authority(),
                notification.path().replaceFirst("[^/]*$", kind + "-" + serial + ".xml"));
        byte[] content = document(kind, elements);
        save(uri, content);
        return "uri=\"" + uri + "\" hash=\"" + Hashes.sha256(content) + "\"";
    }

    private byte[] document(String root, List<String> elements) {
        return ("<" + root + " xmlns=\"http://www.ripe.net/rpki/rrdp\" version=\"1\" session_id=\"" + session
                        + "\" serial=\"" + serial + "\">\n" + String.join("\n", elements) + "\n</" + root + ">\n")
                .getBytes(US_ASCII);
    }

    void save(Location uri, byte[] content) throws IOException {
        LabRepository.save(webRoot.resolve(uri.path()), content);
    }
}
