package org.pathseal.daemon.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.input.Text;

/** A piece of a page. Any other value that goes into one is escaped, so text from users and peers stays text. */
final class Html {
    static final Html EMPTY = new Html("");

    private final String markup;

    private Html(String markup) {
        this.markup = markup;
    }

    /** Puts a value in the place of each {@code {}}. The template is always our own. */
    static Html of(String template, Object... values) {
        StringBuilder out = new StringBuilder();
        int from = 0;
        for (Object value : values) {
            int gap = template.indexOf("{}", from);
            out.append(template, from, gap).append(value instanceof Html html ? html.markup : escape(value.toString()));
            from = gap + 2;
        }
        return new Html(out.append(template, from, template.length()).toString());
    }

    static Html join(Stream<Html> pieces) {
        return new Html(pieces.map(piece -> piece.markup).collect(Collectors.joining()));
    }

    /** For a part of an address. */
    static String encoded(Object value) {
        return URLEncoder.encode(value.toString(), UTF_8);
    }

    static Html badge(String word, Verdict verdict) {
        return of("<span class=\"badge {}\">{}</span>", Text.label(verdict), word);
    }

    private static String escape(String text) {
        return Text.printable(text)
                .replace("&", "&amp;")
                .replace("<", "&lt;")
                .replace(">", "&gt;")
                .replace("\"", "&quot;")
                .replace("'", "&#39;");
    }

    @Override
    public String toString() {
        return markup;
    }
}
