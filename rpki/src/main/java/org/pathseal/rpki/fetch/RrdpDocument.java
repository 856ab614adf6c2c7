package org.pathseal.rpki.fetch;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Semaphore;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.pathseal.input.BadInputException;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;
import org.pathseal.rpki.internal.Turn;
import org.pathseal.rpki.objects.Hashes;
import org.pathseal.rpki.objects.RpkiObject;

/** Reads one of the three XML files of RFC 8182, an element at a time. It takes no DTD, and so no entity. */
final class RrdpDocument {
    /** A child of the root. */
    record Element(String name, Map<String, String> attributes, String text) {
        String require(String attribute) {
            String value = attributes.get(attribute);
            if (value == null) {
                throw new BadInputException(Text.quote(name) + " has no " + attribute);
            }
            return value;
        }

        BigInteger serial() {
            if (!require("serial").matches("\\d{1,40}")) {
                throw new BadInputException("a serial is not a number");
            }
            return new BigInteger(require("serial"));
        }
    }

    /** Takes the children in order. */
    interface Visitor {
        void visit(Element element) throws IOException;
    }

    private static final String NAMESPACE = "http://www.ripe.net/rpki/rrdp";

    /** The largest object in Base64 with line breaks. The parser holds no more than this at once. */
    private static final long MAX_ELEMENT_OCTETS = RpkiObject.MAX_OCTETS * 3L / 2;

    /** The parser takes some six times an element's size, and keeps its buffers until the file ends. */
    private static final int LARGE_ELEMENT_OCTETS = 512 << 10;

    private static final Semaphore LARGE_ELEMENTS = Turn.places(512);
    private static final int DTD_START = '<' << 16 | '!' << 8 | 'D';
    private static final int INSTRUCTION_START = '<' << 8 | '?';

    /** Behind a byte-order mark. */
    private static final int DECLARATION_AT = 4;

    private final long limit;
    private final Deadline deadline;
    private final Turn turn = new Turn(LARGE_ELEMENTS);
    private long total;
    private long inElement;
    private int lastOctets;

    RrdpDocument(long limit, Deadline deadline) {
        this.limit = limit;
        this.deadline = deadline;
    }

    /** Undoes the transfer's compression, within the limits. */
    private InputStream open(Path file) throws IOException {
        total = 0;
        inElement = 0;
        lastOctets = 0;
        return new FilterInputStream(InputFiles.decompress(Files.newInputStream(file))) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                deadline.check();
                int count = in.read(into, offset, length);
                total += count;
                inElement += count;
                if (total > limit || inElement > MAX_ELEMENT_OCTETS) {
                    throw new IOException(
                            total > limit ? "it is larger than " + (limit >> 20) + " MiB" : "an element is too large");
                }
                refuseMarkup(into, offset, count);
                turn.takeIf(inElement > LARGE_ELEMENT_OCTETS);
                return count;
            }
        };
    }

    /** The parser fails oddly on a broken DTD, and keeps the name of each processing instruction, so it sees neither. */
    private void refuseMarkup(byte[] bytes, int offset, int count) throws IOException {
        for (int i = 0; i < count; i++) {
            lastOctets = lastOctets << 8 | (bytes[offset + i] & 0xff);
            if ((lastOctets & 0xffffff) == DTD_START
                    || ((lastOctets & 0xffff) == INSTRUCTION_START && total - count + i > DECLARATION_AT)) {
                throw new IOException("it has a DTD or a processing instruction");
            }
        }
    }

    String sha256(Path file) throws IOException {
        MessageDigest digest = Hashes.digest("SHA-256");
        try (InputStream in = open(file)) {
            byte[] buffer = new byte[1 << 16];
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                digest.update(buffer, 0, count);
                inElement = 0;
            }
        }
        return HexFormat.of().formatHex(digest.digest());
    }

    void read(Path file, String rootName, Visitor root, Visitor children) throws IOException {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        // The files are ASCII. Given octets that are not, the parser would write to standard error.
        try (turn;
                Reader in = new InputStreamReader(withoutMark(open(file)), ISO_8859_1)) {
            XMLStreamReader xml = factory.createXMLStreamReader(in);
            xml.nextTag();
            Element top = new Element(name(xml), attributes(xml), "");
            if (!top.name().equals(rootName)
                    || !top.require("version").equals("1")
                    || !top.require("session_id").matches("[\\p{XDigit}-]{36}")) {
                throw new IOException("it is not a " + rootName + " of version 1 with a session");
            }
            root.visit(top);
            while (xml.nextTag() == XMLStreamConstants.START_ELEMENT) {
                if (xml.getNamespaceCount()
                        > (xml.getNamespaceCount() == 1
                                        && xml.getNamespacePrefix(0) == null
                                        && NAMESPACE.equals(xml.getNamespaceURI(0))
                                ? 1
                                : 0)) {
                    throw new IOException("an element declares a namespace of its own");
                }
                inElement = 0;
                children.visit(new Element(name(xml), attributes(xml), xml.getElementText()));
            }
            while (xml.hasNext()) {
                xml.next();
            }
        } catch (XMLStreamException e) {
            throw new IOException(
                    "bad XML: " + Text.quote(String.valueOf(e.getMessage()).replaceFirst("(?s).*Message: ", "")), e);
        }
    }

    private static InputStream withoutMark(InputStream raw) throws IOException {
        InputStream in = new BufferedInputStream(raw, 1 << 16);
        in.mark(3);
        if (!HexFormat.of().formatHex(in.readNBytes(3)).equals("efbbbf")) {
            in.reset();
        }
        return in;
    }

    private static String name(XMLStreamReader xml) throws IOException {
        if (!NAMESPACE.equals(xml.getNamespaceURI())) {
            throw new IOException("an element is not in the namespace of RRDP");
        }
        return xml.getLocalName();
    }

    /** The parser keeps every name that it has seen, so unknown ones are refused and cannot pile up. */
    private static Map<String, String> attributes(XMLStreamReader xml) throws IOException {
        Map<String, String> attributes = new HashMap<>();
        for (int i = 0; i < xml.getAttributeCount(); i++) {
            attributes.put(xml.getAttributeLocalName(i), xml.getAttributeValue(i));
        }
        if (!Set.of("version", "session_id", "serial", "uri", "hash").containsAll(attributes.keySet())) {
            throw new IOException("an element has an attribute that RRDP does not define");
        }
        return attributes;
    }
}
