package org.pathseal.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.Reader;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A small JSON value held whole. A missing field reads as null, and a value of the wrong type is bad input. */
public final class Json {
    private static final int MAX_DEPTH = 32;
    private static final int MAX_STRING = 1 << 20;
    private static final int HEAP_FOR_A_VALUE = 120;
    private static final JsonFactory FACTORY = JsonFactory.builder()
            .enable(StreamReadFeature.STRICT_DUPLICATE_DETECTION)
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(MAX_DEPTH)
                    .maxStringLength(MAX_STRING)
                    .build())
            .build();

    private final @Nullable Object value;

    private Json(@Nullable Object value) {
        this.value = value;
    }

    public static Json object() {
        return new Json(new LinkedHashMap<String, Json>());
    }

    /** Wraps a collection, string, whole number, boolean or null. Anything else becomes its text. */
    public static Json of(@Nullable Object plain) {
        if (plain instanceof Json json) {
            return json;
        }
        if (plain instanceof Collection<?> items) {
            return new Json(items.stream().map(Json::of).toList());
        }
        if (plain instanceof Integer || plain instanceof Long) {
            return new Json(((Number) plain).longValue());
        }
        return new Json(plain == null || plain instanceof Boolean ? plain : plain.toString());
    }

    /** A streaming parser with our limits. */
    public static JsonParser parser(Reader in) throws IOException {
        return FACTORY.createParser(in);
    }

    public static Json parse(String text) {
        try (JsonParser parser = FACTORY.createParser(text)) {
            parser.nextToken();
            Json json = read(parser);
            expectEnd(parser);
            return json;
        } catch (IOException e) {
            throw new BadInputException(describe(e));
        }
    }

    /** Reads the value at the parser's current token. */
    public static Json read(JsonParser parser) throws IOException {
        return read(parser, new HeapShare());
    }

    private static Json read(JsonParser parser, HeapShare heap) throws IOException {
        JsonToken token = parser.currentToken();
        heap.take(HEAP_FOR_A_VALUE + (token == JsonToken.VALUE_STRING ? 2L * parser.getTextLength() : 0));
        if (token == JsonToken.START_OBJECT) {
            Json object = object();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                parser.nextToken();
                heap.take(name.length());
                object.put(name, read(parser, heap));
            }
            return object;
        }
        if (token == JsonToken.START_ARRAY) {
            List<Json> items = new ArrayList<>();
            while (parser.nextToken() != JsonToken.END_ARRAY) {
                items.add(read(parser, heap));
            }
            return new Json(items);
        }
        if (token == null) {
            throw new IOException("it is empty");
        }
        return switch (token) {
            case VALUE_NULL -> new Json(null);
            case VALUE_TRUE, VALUE_FALSE -> new Json(parser.getBooleanValue());
            case VALUE_NUMBER_INT -> new Json(parser.getLongValue());
            case VALUE_NUMBER_FLOAT -> new Json(parser.getDecimalValue());
            default -> new Json(parser.getText());
        };
    }

    public static void expectEnd(JsonParser parser) throws IOException {
        if (parser.nextToken() != null) {
            throw new IOException(
                    "line " + parser.currentLocation().getLineNr() + ": more follows the end of the JSON value");
        }
    }

    /** The line and cause of a failure to read, without the parser's advice to programmers. */
    public static String describe(IOException failure) {
        if (!(failure instanceof JsonProcessingException syntax)) {
            return Text.cause(failure);
        }
        String cause = String.valueOf(syntax.getOriginalMessage())
                .replaceAll(
                        "(?s) ?\\((start marker|for \\w+ starting) at.*|, from `[^`]*`|: enable `.*| \\(not recognized as one.*",
                        "");
        JsonLocation location = syntax.getLocation();
        return (location == null ? "" : "line " + location.getLineNr() + ": ") + "not valid JSON: "
                + Text.printable(cause);
    }

    public Json put(String name, @Nullable Object field) {
        fields().put(name, of(field));
        return this;
    }

    /** Adds a 32-bit value that has no sign, such as an AS number. */
    public Json putUnsigned(String name, int field) {
        return put(name, Integer.toUnsignedLong(field));
    }

    @SuppressWarnings("unchecked") // only this class makes the map
    public Map<String, Json> fields() {
        return (Map<String, Json>) as(Map.class, "an object");
    }

    /** The first of these fields that is present. */
    public Json get(String... names) {
        for (String name : names) {
            Json field = fields().get(name);
            if (field != null) {
                return field;
            }
        }
        return new Json(null);
    }

    /** The same, for a field that must be there. */
    public Json require(String... names) {
        Json field = get(names);
        if (field.isNull()) {
            throw new BadInputException("\"" + names[0] + "\" is missing");
        }
        return field;
    }

    /** Null reads as no items. */
    @SuppressWarnings("unchecked") // only this class makes the list
    public List<Json> items() {
        return isNull() ? List.of() : (List<Json>) as(List.class, "a list");
    }

    public boolean isNull() {
        return value == null;
    }

    public boolean isString() {
        return value instanceof String;
    }

    public boolean isList() {
        return value instanceof List;
    }

    public boolean isObject() {
        return value instanceof Map;
    }

    public boolean isTrue() {
        return value instanceof Boolean flag && flag;
    }

    public long number() {
        return as(Long.class, "a whole number");
    }

    /** A string, whole number or boolean as text; null is empty. */
    public String text() {
        if (value instanceof Long || value instanceof Boolean) {
            return value.toString();
        }
        return isNull() ? "" : as(String.class, "a string or a whole number");
    }

    public List<String> texts() {
        return items().stream().map(Json::text).toList();
    }

    private <T> T as(Class<T> type, String wanted) {
        if (!type.isInstance(value)) {
            throw new BadInputException(Text.quote(toString()) + " is not " + wanted);
        }
        return type.cast(value);
    }

    /** One line of ASCII. */
    @Override
    public String toString() {
        StringWriter text = new StringWriter();
        try (JsonGenerator out = FACTORY.createGenerator(text)) {
            write(out);
        } catch (IOException impossible) {
            throw new UncheckedIOException(impossible);
        }
        return text.toString();
    }

    private void write(JsonGenerator out) throws IOException {
        if (value instanceof Map) {
            out.writeStartObject();
            for (Map.Entry<String, Json> field : fields().entrySet()) {
                out.writeFieldName(field.getKey());
                field.getValue().write(out);
            }
            out.writeEndObject();
        } else if (isList()) {
            out.writeStartArray();
            for (Json item : items()) {
                item.write(out);
            }
            out.writeEndArray();
        } else {
            out.writeObject(value);
        }
    }
}
