package org.pathseal.daemon.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigList;
import com.typesafe.config.ConfigUtil;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class AssignmentScannerTest {
    private static final List<String> KEYS = List.of("a", "b.c", "\"d.e\"", "f-g", "h.\"i}\"", "1.5", "included");
    private static final List<String> SEPARATORS = List.of("=", " : ", " =\n", "\t=\u00a0");
    private static final List<String> SCALARS = List.of(
            "1",
            "x y",
            "10.0.0.0/8",
            "\"#,}\\\"\\\\\"",
            "\"\"\"a\n\"}\"\"\"\"",
            "\"\"",
            "\"a\" b",
            "-1.5e3",
            "\"${a}\"");
    private static final List<String> ENDS = List.of(",", "\n", " # a = { \"\n", ", // ]\n\n", "\r\n");

    private Random random;

    private String any(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private String some(Supplier<String> part) {
        return Stream.generate(() -> part.get() + any(ENDS))
                .limit(random.nextInt(4))
                .collect(Collectors.joining());
    }

    private String value(int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(3)) {
            case 0 -> any(SCALARS);
            case 1 -> "[" + some(() -> value(depth - 1)) + "]";
            default -> "{" + fields(depth - 1) + "}";
        };
    }

    private String fields(int depth) {
        return some(() -> {
            String value = value(depth);
            return any(KEYS) + (value.startsWith("{") && random.nextBoolean() ? " " : any(SEPARATORS)) + value;
        });
    }

    /** The library is the judge of which keys a text sets. Each must be found on a line that names it. */
    @Property(seed = "5", tries = 500)
    void itFindsEveryValueThatTheLibraryFinds(@ForAll long seed) {
        random = new Random(seed);
        String text = random.nextBoolean() ? fields(3) : "\n{" + fields(3) + "}";
        Map<List<String>, Assignment> found = new HashMap<>();
        AssignmentScanner.scan(text, Path.of("p.conf"), List.of()).forEach(one -> found.put(one.path(), one));
        ConfigFactory.parseString(text).entrySet().forEach(entry -> {
            Assignment one = found.get(ConfigUtil.splitPath(entry.getKey()));
            assertThat(one).as("%s in %s", entry.getKey(), text).isNotNull();
            assertThat(one.value().startsWith("[")).isEqualTo(entry.getValue() instanceof ConfigList);
            String name = one.path().get(one.path().size() - 1);
            assertThat(text.split("\n", -1)[one.line() - 1]).as(text).contains(name);
        });
    }
}
