package org.pathseal.rtr.files;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import java.util.function.Consumer;
import org.pathseal.aspa.Aspa;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Json;
import org.pathseal.input.Text;
import org.pathseal.rov.Vrp;

/** The JSON of rpki-client, and the near copies that Routinator, StayRTR and RIPE's validator write. */
final class JsonExport {
    private final JsonParser parser;
    private final ExportRecords records;
    private boolean foundRecords;

    private JsonExport(JsonParser parser, ExportRecords records) {
        this.parser = parser;
        this.records = records;
    }

    static void read(Reader in, ExportRecords records) throws IOException {
        try (JsonParser parser = Json.parser(in)) {
            JsonExport export = new JsonExport(parser, records);
            if (parser.nextToken() == JsonToken.START_OBJECT) {
                export.readSections();
                Json.expectEnd(parser);
            }
            // Any other JSON file would otherwise read as an RPKI without records, and make every route not-found.
            if (!export.foundRecords) {
                throw new BadInputException("not an RPKI export: it has no \"roas\", \"aspas\" or \"bgpsec_keys\"");
            }
        }
    }

    private void readSections() throws IOException {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            String section = parser.currentName();
            parser.nextToken();
            switch (section) {
                case "roas" -> readList(section, item -> records.add(vrp(item), provenance(item)));
                case "aspas", "ipv4", "ipv6" -> readList(section, item -> records.add(aspa(item), provenance(item)));
                case "bgpsec_keys", "routerKeys" -> readList(section, item -> records.add(key(item), provenance(item)));
                case "provider_authorizations" -> readSectionsWithin();
                case "metadata" -> readMetadata();
                default -> parser.skipChildren();
            }
        }
    }

    /** Each validator names the time of its run differently. One that cannot be read is no reason to refuse the records. */
    private void readMetadata() throws IOException {
        if (parser.currentToken() != JsonToken.START_OBJECT) {
            parser.skipChildren();
            return;
        }
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
            boolean isTime = List.of("buildtime", "generated", "generatedTime").contains(parser.currentName());
            if (parser.nextToken().isScalarValue() && isTime) {
                Encodings.instant(parser.getText()).ifPresent(records::builtAt);
            }
            parser.skipChildren();
        }
    }

    /** Older versions have a list of ASPAs for each family. One set of providers now serves both. */
    private void readSectionsWithin() throws IOException {
        if (parser.currentToken() == JsonToken.START_OBJECT) {
            readSections();
        } else {
            parser.skipChildren();
        }
    }

    private void readList(String section, Consumer<Json> reader) throws IOException {
        if (parser.currentToken() == JsonToken.VALUE_NULL) {
            return;
        }
        if (parser.currentToken() != JsonToken.START_ARRAY) {
            throw new BadInputException(
                    "line " + parser.currentLocation().getLineNr() + ": \"" + section + "\" is not a list");
        }
        foundRecords = true;
        for (int number = 1; parser.nextToken() != JsonToken.END_ARRAY; number++) {
            int line = parser.currentTokenLocation().getLineNr();
            try {
                reader.accept(Json.read(parser));
            } catch (BadInputException e) {
                throw e.at("line " + line + ": entry " + number + " of \"" + section + "\"");
            }
        }
    }

    static Vrp vrp(Json item) {
        Prefix prefix = Prefix.parse(item.require("prefix").text());
        Json maxLength = item.get("maxLength", "max_length", "maxlength", "maxPrefixLength");
        return new Vrp(
                prefix,
                maxLength.isNull() ? prefix.length() : (int) Text.number(maxLength.text(), 0, 128),
                Asn.parse(item.require("asn").text()));
    }

    private static Aspa aspa(Json item) {
        return new Aspa(
                Asn.parseNonZero(item.require("customer_asid", "customer").text()),
                item.require("providers").texts().stream().map(Asn::parse).toList());
    }

    static RouterKey key(Json item) {
        return new RouterKey(
                Asn.parse(item.require("asn").text()),
                Encodings.ski(item.require("ski", "SKI").text()),
                Encodings.base64(item.require("pubkey", "routerPublicKey").text()));
    }

    private static Provenance provenance(Json item) {
        Json expires = item.get("expires");
        return new Provenance(
                expires.isNull() ? Provenance.NEVER : Encodings.epochSecond(expires.text()),
                item.get("ta").text());
    }
}
