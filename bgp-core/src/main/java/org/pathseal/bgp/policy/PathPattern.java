package org.pathseal.bgp.policy;

import java.util.List;
import java.util.stream.Stream;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;

/**
 * A mask for a whole AS path, as in BIRD: {@code *} is any run of ASes, {@code ?} any one, {@code 64512-65534} a range
 * and {@code 174|3356} a choice. Matching takes at most path length times mask length steps, whatever a peer sends.
 */
public record PathPattern(List<Term> terms) {
    /** One position of the mask: the AS ranges that it takes, or none for {@code *}. */
    public record Term(List<Span> spans) {
        boolean isStar() {
            return spans.isEmpty();
        }

        boolean takes(int asn) {
            for (Span span : spans) {
                if (Integer.compareUnsigned(span.low(), asn) <= 0 && Integer.compareUnsigned(asn, span.high()) <= 0) {
                    return true;
                }
            }
            return false;
        }
    }

    /** AS numbers from low to high, both included. */
    public record Span(int low, int high) {}

    public static PathPattern parse(String text) {
        try {
            return new PathPattern(Stream.of(text.strip().split("\\s+"))
                    .filter(word -> !word.isEmpty())
                    .map(word -> new Term(
                            word.equals("*")
                                    ? List.of()
                                    : Stream.of(word.split("\\|", -1))
                                            .map(PathPattern::span)
                                            .toList()))
                    .toList());
        } catch (BadInputException e) {
            throw new BadInputException(
                    e.getMessage() + "; a path mask looks like \"64501 * 64510\", not a regular expression");
        }
    }

    /** Reads an AS number, or a range such as {@code 64512-65534}. */
    public static Span span(String text) {
        if (text.equals("?")) {
            return new Span(0, -1);
        }
        int dash = text.indexOf('-');
        Span span = new Span(Asn.parse(dash < 0 ? text : text.substring(0, dash)), Asn.parse(text.substring(dash + 1)));
        if (Integer.compareUnsigned(span.low(), span.high()) > 0) {
            throw new BadInputException("the range " + Text.quote(text) + " runs backwards");
        }
        return span;
    }

    public boolean matches(AsPath path) {
        int[] asns = path.asns();
        int term = 0;
        int lastStar = -1;
        int resumeAt = 0;
        for (int at = 0; at < asns.length; ) {
            if (term < terms.size() && terms.get(term).isStar()) {
                lastStar = term++;
                resumeAt = at;
            } else if (term < terms.size() && terms.get(term).takes(asns[at])) {
                term++;
                at++;
            } else if (lastStar >= 0) {
                term = lastStar + 1;
                at = ++resumeAt;
            } else {
                return false;
            }
        }
        return terms.subList(term, terms.size()).stream().allMatch(Term::isStar);
    }
}
