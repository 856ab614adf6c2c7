package org.pathseal.daemon.config;

import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigValue;
import com.typesafe.config.ConfigValueType;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/** A value of the configuration that knows its key and its place, so that every error can name them. */
final class Node {
    private static final Pattern TIME = Pattern.compile("(\\d{1,9}(?:\\.\\d{1,3})?)\\s*([a-z]*)");
    private static final Pattern PLACE = Pattern.compile("^(?:merge of )?(.*?): (\\d+)(?:-\\d+)?(?:,.*)?$");
    private static final Map<String, Long> UNIT_MILLIS = Map.of(
            "ms|milli(second)?s?", 1L,
            "|s|secs?|seconds?", 1000L,
            "m|mins?|minutes?", 60_000L,
            "h|hours?", 3_600_000L,
            "d|days?", 86_400_000L);

    private final @Nullable ConfigValue value;
    private final @Nullable Node fallback;
    private final String key;
    private final @Nullable Node parent;
    private final Path mainFile;

    private Node(
            @Nullable ConfigValue value, @Nullable Node fallback, String key, @Nullable Node parent, Path mainFile) {
        this.value = value == null || value.valueType() == ConfigValueType.NULL ? null : value;
        this.fallback = fallback;
        this.key = key;
        this.parent = parent;
        this.mainFile = mainFile;
    }

    static Node root(ConfigObject object, Path mainFile) {
        return new Node(object, null, "", null, mainFile);
    }

    /** This node, with whatever it does not set taken from the other. */
    Node over(Node defaults) {
        return new Node(value, defaults, key, parent, mainFile);
    }

    /** The node under a dotted path. */
    Node get(String path) {
        int dot = path.indexOf('.');
        return dot < 0 ? child(path) : child(path.substring(0, dot)).get(path.substring(dot + 1));
    }

    private Node child(String name) {
        ConfigValue found = value == null ? null : object().get(name);
        // An explicit null takes back what the defaults set.
        boolean switchedOff = found != null
                && (name.equals("prefix-length") || key.endsWith(".prefix-length"))
                && List.<Object>of("off", false).contains(found.unwrapped());
        boolean cleared = switchedOff || (found != null && found.valueType() == ConfigValueType.NULL);
        Node inherited = fallback == null ? null : fallback.child(name);
        return new Node(
                cleared ? null : found,
                cleared && inherited != null ? inherited.last() : inherited,
                key.isEmpty() ? name : key + "." + name,
                this,
                mainFile);
    }

    private Node last() {
        return fallback == null ? this : fallback.last();
    }

    /** The node that gives the value: this one, or a default. */
    private Node effective() {
        return value == null && fallback != null && fallback.isSet() ? fallback.effective() : this;
    }

    boolean isSet() {
        return effective().value != null;
    }

    /** True if it is set here and not inherited. */
    boolean isOwn() {
        return value != null;
    }

    boolean isObject() {
        return effective().value instanceof ConfigObject;
    }

    /** Its own entries, by name. */
    SortedMap<String, Node> entries() {
        SortedMap<String, Node> entries = new TreeMap<>();
        if (value != null) {
            object().keySet().forEach(name -> entries.put(name, child(name)));
        }
        return entries;
    }

    /** One value alone reads as a list of one. */
    List<Node> items() {
        Node source = effective();
        if (!(source.value instanceof ConfigList list)) {
            return source.value == null ? List.of() : List.of(source);
        }
        return IntStream.range(0, list.size())
                .mapToObj(i -> new Node(list.get(i), null, source.key + "[" + i + "]", source, mainFile))
                .toList();
    }

    <T> List<T> list(Function<String, T> parser) {
        return items().stream().map(item -> item.as(parser)).toList();
    }

    /** Refuses keys that the schema lacks, at every depth. An empty object in the schema takes any names. */
    Node checkKeys(ConfigObject schema) {
        if (!schema.isEmpty()) {
            allowOnly(schema.keySet());
        }
        entries().forEach((name, entry) -> {
            if (schema.get(name) instanceof ConfigObject nested) {
                entry.checkKeys(nested);
            }
        });
        return this;
    }

    Node allowOnly(Collection<String> known) {
        entries().forEach((name, entry) -> {
            if (!known.contains(name)) {
                throw entry.error("unknown key; the nearest known key is "
                        + Text.nearest(name, known).orElse(""));
            }
        });
        return this;
    }

    <T> T as(Function<String, T> parser) {
        Node source = effective();
        ConfigValue scalar = source.value;
        if (scalar == null) {
            throw error("is required");
        }
        if (scalar instanceof ConfigObject || scalar instanceof ConfigList) {
            throw source.error("needs a single value, not " + (scalar instanceof ConfigList ? "a list" : "an object"));
        }
        try {
            // By way of a string, a number keeps its spelling: AS 1.10 is not AS 1.1.
            return parser.apply(scalar.atKey("v").getString("v"));
        } catch (BadInputException e) {
            throw source.error(String.valueOf(e.getMessage()));
        }
    }

    <T> Optional<T> optional(Function<String, T> parser) {
        return isSet() ? Optional.of(as(parser)) : Optional.empty();
    }

    String text() {
        return as(text -> text);
    }

    /** True if it is not set, or set to a word that turns a check off. */
    boolean isOff() {
        ConfigValue given = effective().value;
        return given == null
                || (!(given instanceof ConfigObject || given instanceof ConfigList)
                        && List.of("off", "false", "no", "none")
                                .contains(text().strip().toLowerCase(Locale.ROOT)));
    }

    /** What stands for its value, so that work on one that many inherit is done once. */
    @Nullable
    Object identity() {
        return effective().value;
    }

    boolean flag() {
        return as(text -> switch (text.strip().toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw new BadInputException(Text.quote(text) + " is neither true nor false");
        });
    }

    boolean flag(boolean unset) {
        return isSet() ? flag() : unset;
    }

    /** A value above the largest int comes back as its 32 bits. */
    int number(long min, long max) {
        return as(text -> (int) Text.number(text, min, max));
    }

    <T extends Enum<T>> T choice(Class<T> type) {
        return as(text -> Text.choice(text, type));
    }

    Duration time(long minSeconds, long maxSeconds) {
        return as(text -> {
            Duration time = parseTime(text);
            if (time.toMillis() < minSeconds * 1000 || time.toMillis() > maxSeconds * 1000) {
                throw new BadInputException(
                        Text.quote(text) + " is not from " + minSeconds + "s to " + maxSeconds + "s");
            }
            return time;
        });
    }

    /** For a time that people also give in days or months. Neither a bare number nor an M is then taken on trust. */
    Duration longTime(long minSeconds, long maxSeconds) {
        if (text().strip().matches("0+")) {
            return Duration.ZERO;
        }
        if (text().strip().matches("[\\d.]+\\s*M?")) {
            throw error("needs a unit: s, m for minutes, h or d");
        }
        return time(minSeconds, maxSeconds);
    }

    /** For times that go on the wire in seconds. */
    int seconds(long min, long max) {
        Duration time = time(min, max);
        if (time.toMillis() % 1000 != 0) {
            throw error("must be whole seconds");
        }
        return (int) time.toSeconds();
    }

    /** Relative to the file in which it is written. */
    Path path() {
        Matcher place = effective().place();
        Path base = place == null ? mainFile : Path.of(place.group(1));
        return as(text -> {
            try {
                if (text.isBlank()) {
                    throw new BadInputException("the path is empty");
                }
                return base.toAbsolutePath().resolveSibling(text).normalize();
            } catch (InvalidPathException e) {
                throw new BadInputException(Text.quote(text) + " is not a path");
            }
        });
    }

    /** Reads the file that this names. */
    <T> T file(Function<Path, T> reader) {
        Path path = path();
        return as(text -> reader.apply(path));
    }

    BadInputException error(String cause) {
        return new BadInputException(describe(cause));
    }

    String describe(String cause) {
        Node source = effective();
        Matcher place = null;
        for (Node at = source; place == null && at != null; at = at.parent) {
            place = at.place();
        }
        return Text.printable(
                (place == null ? mainFile : place.group(1) + ":" + place.group(2)) + ": " + source.key + ": " + cause);
    }

    /** Null for what is not in a user's file. */
    private @Nullable Matcher place() {
        Matcher place = value == null || value.origin().resource() != null
                ? null
                : PLACE.matcher(value.origin().description());
        return place != null && place.matches() ? place : null;
    }

    private ConfigObject object() {
        if (value instanceof ConfigObject object) {
            return object;
        }
        throw error("needs an object in braces");
    }

    private static Duration parseTime(String text) {
        Matcher parts = TIME.matcher(text.strip().toLowerCase(Locale.ROOT));
        if (parts.matches()) {
            for (Map.Entry<String, Long> unit : UNIT_MILLIS.entrySet()) {
                if (parts.group(2).matches(unit.getKey())) {
                    return Duration.ofMillis(Math.round(Double.parseDouble(parts.group(1)) * unit.getValue()));
                }
            }
        }
        throw new BadInputException(Text.quote(text) + " is not a time such as 90s or 3m");
    }
}
