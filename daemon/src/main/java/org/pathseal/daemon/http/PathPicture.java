package org.pathseal.daemon.http;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.aspa.PathValidator;
import org.pathseal.bgp.pipeline.Explanation;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.input.Text;

/** A path drawn from its origin to us, with what ASPA says above each hop and what BGPsec says below it. */
record PathPicture(Explanation.Path path, int serverAsn) {
    static final int MAX_ASES = 64;

    private static final int BOX = 124;
    private static final int PITCH = 268;
    private static final int HEIGHT = 84;

    private record Stop(int asn, int copies) {}

    private record Label(String text, Verdict colour) {}

    static String abridged(AsPath asPath) {
        String text = asPath.toString();
        return text.length() <= 11 * MAX_ASES
                ? text
                : text.substring(0, text.lastIndexOf(' ', 11 * MAX_ASES) + 1) + "...";
    }

    Html render() {
        List<Stop> stops = stops();
        if (stops.size() < 2
                || stops.size() > MAX_ASES
                || path.view().received().path().has(AsPath.SET)) {
            return Html.EMPTY;
        }
        int width = (stops.size() - 1) * PITCH + BOX + 2;
        return Html.of(
                "<svg role=\"img\" aria-label=\"The AS path, with each hop's verdicts\" width=\"{}\" height=\"{}\">{}</svg>",
                width,
                HEIGHT,
                Html.join(IntStream.range(0, stops.size())
                        .mapToObj(i ->
                                Html.of("{}{}", box(stops, i), i + 1 < stops.size() ? hop(stops, i) : Html.EMPTY))));
    }

    private List<Stop> stops() {
        int[] asns = path.view().received().path().asns();
        List<Stop> stops = new ArrayList<>();
        for (int i = asns.length - 1; i >= 0; i--) {
            int copies = i + 1 < asns.length && asns[i + 1] == asns[i]
                    ? stops.remove(stops.size() - 1).copies()
                    : 0;
            stops.add(new Stop(asns[i], copies + 1));
        }
        stops.add(new Stop(serverAsn, 1));
        return stops;
    }

    private Html box(List<Stop> stops, int i) {
        Stop stop = stops.get(i);
        String role =
                i == stops.size() - 1 ? "this server" : i == 0 ? "origin" : i == stops.size() - 2 ? "neighbor" : "";
        String caption = stop.copies() == 1 ? role : (role.isEmpty() ? "" : role + ", ") + stop.copies() + " times";
        int middle = i * PITCH + 1 + BOX / 2;
        return Html.of(
                "<rect x=\"{}\" y=\"24\" width=\"{}\" height=\"32\" rx=\"6\"/><text class=\"as\" x=\"{}\" y=\"45\">{}</text><text class=\"unknown\" x=\"{}\" y=\"74\">{}</text>",
                i * PITCH + 1,
                BOX,
                middle,
                Asn.format(stop.asn()),
                middle,
                caption);
    }

    private Html hop(List<Stop> stops, int i) {
        int from = stops.get(i).asn();
        int to = stops.get(i + 1).asn();
        Label aspa = i + 2 == stops.size() ? new Label("does not apply", Verdict.UNKNOWN) : aspa(from, to);
        Label bgpsec = bgpsec(from);
        int start = i * PITCH + BOX + 5;
        int end = (i + 1) * PITCH - 3;
        Verdict colour = aspa.colour() == Verdict.INVALID || bgpsec.colour() == Verdict.INVALID
                ? Verdict.INVALID
                : Verdict.UNKNOWN;
        return Html.of(
                "<path class=\"{}\" d=\"M{} 40H{}m-8 -5l8 5l-8 5\"/><text class=\"{}\" x=\"{}\" y=\"18\">ASPA: {}</text><text class=\"{}\" x=\"{}\" y=\"62\">BGPsec: {}</text>",
                Text.label(colour),
                start,
                end,
                Text.label(aspa.colour()),
                (start + end) / 2,
                aspa.text(),
                Text.label(bgpsec.colour()),
                (start + end) / 2,
                bgpsec.text());
    }

    /** A path from a provider may descend, and may have one hop at its peak that is neither up nor down. */
    private Label aspa(int from, int to) {
        Verdict up = finding(PathValidator.CHECK, hop -> hop.from() == from && hop.to() == to);
        Verdict down = finding(PathValidator.CHECK, hop -> hop.from() == to && hop.to() == from);
        if (up == Verdict.VALID || down == Verdict.VALID) {
            return new Label(up == Verdict.VALID ? "to a provider" : "to a customer", Verdict.VALID);
        }
        if (up == Verdict.INVALID || down == Verdict.INVALID) {
            return new Label(
                    "not a provider",
                    PathValidator.CHECK.in(path.view().verdicts()) == Verdict.INVALID
                            ? Verdict.INVALID
                            : Verdict.UNKNOWN);
        }
        return new Label(up == null && down == null ? "not reached" : "no record", Verdict.UNKNOWN);
    }

    /** By signer alone, since a route server that signed with pCount 0 is not in the picture. */
    private Label bgpsec(int from) {
        Verdict verdict = finding(SignatureValidator.CHECK, hop -> hop.from() == from);
        if (verdict == null) {
            return new Label(
                    path.view().received().has(Attribute.BGPSEC_PATH) ? "not checked" : "unsigned", Verdict.UNKNOWN);
        }
        return new Label(verdict == Verdict.VALID ? "valid" : "not valid", verdict);
    }

    private @Nullable Verdict finding(Check check, Predicate<Recorder.Hop> wanted) {
        return path.notes().stream()
                .filter(note -> note.topic().equals(check.name()))
                .flatMap(note -> Stream.ofNullable(note.hop()))
                .filter(wanted)
                .map(Recorder.Hop::verdict)
                .max(Comparator.naturalOrder())
                .orElse(null);
    }
}
