package org.pathseal.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Writes the manual's page and its chart. In the template, <code>{{name}}</code> is a figure and
 * <code>{{one/other}}</code> a ratio.
 */
public final class PerformancePage {
    private static final int LEFT = 190;
    private static final int DECADE = 110;
    private static final int ROW = 44;

    private final Map<String, String> figures;

    private PerformancePage(Map<String, String> figures) {
        this.figures = figures;
    }

    /** The argument is the directory of the manual. */
    public static void main(String[] args) throws IOException {
        PerformancePage page = new PerformancePage(Figures.read());
        try (InputStream in = requireNonNull(PerformancePage.class.getResourceAsStream("performance.md"))) {
            String text = Pattern.compile("\\{\\{([^}]+)}}")
                    .matcher(new String(in.readAllBytes(), UTF_8))
                    .replaceAll(match -> Matcher.quoteReplacement(page.fill(match.group(1))));
            Files.writeString(Path.of(args[0], "performance.md"), text);
        }
        Files.writeString(Path.of(args[0], "performance.svg"), page.chart());
    }

    private String fill(String expression) {
        String[] names = expression.split("/", -1);
        if (!Stream.of(names).allMatch(figures::containsKey)) {
            return "not measured";
        }
        if (expression.startsWith("about.")) {
            return text(expression);
        }
        return format(names.length == 1 ? value(names[0]) : value(names[0]) / value(names[1]));
    }

    private String text(String name) {
        return requireNonNull(figures.get(name), () -> name + " has not been measured");
    }

    private double value(String name) {
        return Double.parseDouble(text(name));
    }

    private static String format(double value) {
        return value == 0
                ? "0"
                : String.format(
                        Locale.ROOT,
                        value >= 100 ? "%,.0f" : value >= 10 ? "%.1f" : value >= 0.1 ? "%.2f" : "%.3f",
                        value);
    }

    private String chart() {
        List<List<String>> rows = List.of(
                List.of("exchange: converge", "exchange", "converge"),
                List.of("exchange: ROA change", "exchange", "roa-change"),
                List.of("exchange: member loss", "exchange", "member-loss"),
                List.of("uniform: converge", "uniform", "converge"));
        int bottom = 34 + ROW * rows.size();
        StringBuilder svg = new StringBuilder(String.format(Locale.ROOT, """
      <svg xmlns="http://www.w3.org/2000/svg" width="800" height="%d" font-family="sans-serif" font-size="13">
      <rect width="100%%" height="100%%" fill="#fff"/><text x="%d" y="20">Seconds, on a logarithmic scale</text>
      """, bottom + 26, LEFT));
        for (int power = -2; power <= 3; power++) {
            svg.append(String.format(
                    Locale.ROOT,
                    "<path d=\"M%d 30V%d\" stroke=\"#ddd\"/><text x=\"%1$d\" y=\"%d\" text-anchor=\"middle\">%s</text>%n",
                    LEFT + DECADE * (power + 2),
                    bottom,
                    bottom + 16,
                    BigDecimal.ONE.scaleByPowerOfTen(power).toPlainString()));
        }
        for (int i = 0; i < rows.size(); i++) {
            List<String> row = rows.get(i);
            int top = 36 + ROW * i;
            svg.append(String.format(Locale.ROOT, "<text x=\"10\" y=\"%d\">%s</text>%n", top + 21, row.get(0)))
                    .append(bar("Pathseal", value(row.get(1) + ".pathseal." + row.get(2)), top, "#0b57b0"))
                    .append(bar("BIRD", value(row.get(1) + ".bird." + row.get(2)), top + 17, "#98a1ad"));
        }
        return svg.append("</svg>\n").toString();
    }

    private static String bar(String name, double seconds, int top, String colour) {
        long length = Math.max(1, Math.round(DECADE * (Math.log10(seconds) + 2)));
        return String.format(
                Locale.ROOT,
                "<rect x=\"%d\" y=\"%d\" width=\"%d\" height=\"15\" fill=\"%s\"/><text x=\"%d\" y=\"%d\">%s %s</text>%n",
                LEFT,
                top,
                length,
                colour,
                LEFT + length + 6,
                top + 12,
                name,
                format(seconds));
    }
}
