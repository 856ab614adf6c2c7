package org.pathseal.daemon.config;

import com.typesafe.config.Config;
import com.typesafe.config.ConfigException;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigIncludeContext;
import com.typesafe.config.ConfigIncluder;
import com.typesafe.config.ConfigIncluderClasspath;
import com.typesafe.config.ConfigIncluderFile;
import com.typesafe.config.ConfigIncluderURL;
import com.typesafe.config.ConfigObject;
import com.typesafe.config.ConfigParseOptions;
import com.typesafe.config.ConfigSyntax;
import java.io.File;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.pathseal.input.BadInputException;
import org.pathseal.input.HeapShare;
import org.pathseal.input.InputFiles;
import org.pathseal.input.Text;

/** Parses one HOCON file. Includes name other files, relative to this one, and never a URL. */
final class ConfigFile implements ConfigIncluder, ConfigIncluderFile, ConfigIncluderURL, ConfigIncluderClasspath {
    private static final int MAX_OCTETS = 64 << 20;
    private static final int MAX_INCLUDE_DEPTH = 8;

    /** The parser keeps a token, a node and a value for each word. */
    private static final int HEAP_FOR_A_CHARACTER = 30;

    /** What an included file counts as at least, which bounds how many are read. */
    private static final int LEAST_CHARACTERS = 256;

    private static final Pattern CUT_PASSWORD = Pattern.compile("password\"?\\s*[=:]\\s*[^\\s\"#,{}]{1,200}(#|//)");

    private final Path file;
    private final int depth;
    /** Shared with the files that it includes, since one small file may be included many times. */
    private final HeapShare heap;

    private final List<List<Assignment>> included = new ArrayList<>();
    private List<Assignment> assignments = List.of();

    /** What a file and those that it includes say, with the substitutions made, and where they say it. */
    record Content(ConfigObject values, List<Assignment> assignments) {}

    private ConfigFile(Path file, int depth, HeapShare heap) {
        this.heap = heap;
        this.file = file;
        this.depth = depth;
    }

    static Config reference() {
        return ConfigFactory.parseResources(
                ConfigFile.class,
                "/reference.conf",
                ConfigParseOptions.defaults().setAllowMissing(false));
    }

    static Content read(Path file, Config reference) {
        try {
            ConfigFile main = new ConfigFile(file, 0, new HeapShare());
            Config own = main.parse();
            Substitutions.refuseLongerThan(
                    Math.min(MAX_OCTETS, Runtime.getRuntime().maxMemory() / 2 / HEAP_FOR_A_CHARACTER),
                    main.assignments);
            return new Content(
                    own.withFallback(reference.withOnlyPath("templates"))
                            .withFallback(reference.withOnlyPath("presets"))
                            .resolve()
                            .root(),
                    main.assignments);
        } catch (ConfigException e) {
            throw new BadInputException(
                    Text.printable(String.valueOf(e.getMessage())).replaceFirst("^(.*?): (\\d+): ", "$1:$2: "));
        } catch (StackOverflowError e) {
            throw new BadInputException(file + ": it is nested too deeply");
        }
    }

    private Config parse() {
        // HOCON ends a line only at a line feed, so a comment would swallow the settings behind a lone carriage return.
        String text = InputFiles.readText(file, MAX_OCTETS).replaceAll("\r(?!\n)", "\n");
        if (!heap.tryTake((long) HEAP_FOR_A_CHARACTER * Math.max(LEAST_CHARACTERS, text.length()))) {
            throw new BadInputException(file + ": " + HeapShare.refusal());
        }
        refuseTypographicQuotes(text);
        refuseCutPassword(text);

        try {
            Config parsed = ConfigFactory.parseString(
                    text,
                    ConfigParseOptions.defaults()
                            .setSyntax(ConfigSyntax.CONF)
                            .setOriginDescription(file.toString())
                            .setIncluder(this));
            assignments = AssignmentScanner.scan(text, file, included);
            return parsed;
        } catch (ConfigException.Parse | ConfigException.BadPath e) {
            throw syntaxError(text, e);
        }
    }

    /** HOCON would take them as part of the value, which in a password nothing else would catch. */
    private void refuseTypographicQuotes(String text) {
        Matcher quote =
                Pattern.compile("(?m)^[^#\"\\n]*[=:\\[,]\\s*[\u201c\u201d]").matcher(text);
        if ((text.indexOf('\u201c') >= 0 || text.indexOf('\u201d') >= 0) && quote.find()) {
            long line = text.substring(0, quote.end()).lines().count();
            throw new BadInputException(file + ":" + line + ": use plain double quotes, not typographic ones");
        }
    }

    /** HOCON would end the password there, and the session would fail with no word why. */
    private void refuseCutPassword(String text) {
        List<String> lines = text.lines().toList();
        for (int i = 0; i < lines.size(); i++) {
            if (CUT_PASSWORD.matcher(lines.get(i)).find() && !lines.get(i).matches("\\s*(#|//).*")) {
                throw new BadInputException(file + ":" + (i + 1)
                        + ": put the password in double quotes, since # and // would start a comment");
            }
        }
    }

    private BadInputException syntaxError(String text, ConfigException error) {
        int line = error.origin() == null ? 1 : Math.max(1, error.origin().lineNumber());
        List<String> near = text.lines().skip(Math.max(0, line - 2)).limit(2).toList();
        String message = String.valueOf(error.getMessage());
        String cause = error.origin() == null
                ? message
                : message.replace(error.origin().description() + ": ", "");
        if (near.stream().anyMatch(source -> source.toLowerCase(Locale.ROOT).contains("password"))) {
            cause = "a syntax error beside a password; put the password, and any value with a colon, in double quotes";
        } else if (cause.contains("close parentheses")
                || (cause.contains("close brace") && cause.contains("got end of file"))) {
            cause = "a closing brace is missing";
        } else if (cause.contains("':'")) {
            cause = "a value with a colon, such as an IPv6 address or a community, needs double quotes";
        } else {
            cause = Text.printable(cause.replaceAll("(?s) \\(if you (intended|wanted).*", ""));
        }
        return new BadInputException(file + ":" + line + ": " + cause);
    }

    @Override
    public ConfigObject include(ConfigIncludeContext context, String name) {
        if (name.contains("://")) {
            throw onlyFiles();
        }
        if (depth == MAX_INCLUDE_DEPTH) {
            throw new BadInputException(
                    file + ": includes are nested more than " + MAX_INCLUDE_DEPTH + " deep; does it include itself?");
        }
        Path other = file.resolveSibling(name);
        if (!Files.exists(other)) {
            throw new BadInputException(
                    file + ": the included file " + Text.quote(other.toString()) + " does not exist");
        }
        ConfigFile inner = new ConfigFile(other, depth + 1, heap);
        ConfigObject values = inner.parse().root();
        included.add(inner.assignments);
        return values;
    }

    @Override
    public ConfigObject includeFile(ConfigIncludeContext context, File name) {
        return include(context, name.getPath());
    }

    @Override
    public ConfigObject includeURL(ConfigIncludeContext context, URL url) {
        throw onlyFiles();
    }

    @Override
    public ConfigObject includeResources(ConfigIncludeContext context, String name) {
        throw onlyFiles();
    }

    @Override
    public ConfigIncluder withFallback(ConfigIncluder fallback) {
        return this;
    }

    private BadInputException onlyFiles() {
        return new BadInputException(file + ": only files can be included");
    }
}
