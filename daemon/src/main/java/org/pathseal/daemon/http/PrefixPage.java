package org.pathseal.daemon.http;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.export.Delivery;
import org.pathseal.bgp.pipeline.Explanation;
import org.pathseal.bgp.pipeline.Inspector;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.rib.Step;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.daemon.config.Tags;
import org.pathseal.daemon.control.RejectionCommunities;
import org.pathseal.daemon.control.Running;

/** The paths of one prefix, each with its story. */
record PrefixPage(Running daemon) {
    /** An explanation verifies signatures, so a stranger may ask for only so many. */
    private static final int MAX_PATHS = 32;

    private static final int MAX_COMMUNITIES = 100;

    LookingGlass.Page render(String typed, String receiverName) {
        Inspector inspector = daemon.speaker().inspector().yielding();
        Prefix prefix = typed.contains("/")
                ? Prefix.parse(typed)
                : inspector.longestMatch(IpAddress.parse(typed)).orElse(Prefix.host(IpAddress.parse(typed)));
        NeighborStatus receiver = receiverName.isEmpty() ? null : LookingGlass.neighbor(daemon, receiverName);
        Explanation explanation = inspector.explain(prefix, receiver == null ? null : receiver.address(), MAX_PATHS);
        Html refusals = Html.join(explanation.refusals().entrySet().stream()
                .map(refusal -> Html.of(
                        "<p class=\"bad\">The last UPDATE from {} was treated as a withdrawal: {}.</p>",
                        refusal.getKey(),
                        refusal.getValue())));
        Html intro = explanation.paths().isEmpty()
                ? Html.of("<p>No session announces it.</p>")
                : Html.of(
                        """
      <form class="to" action="route"><input type="hidden" name="prefix" value="{}">
      <label>Is it sent to the session <input name="to" value="{}" placeholder="name"></label> <button>Check</button></form>{}""",
                        prefix,
                        receiverName,
                        explanation.leftOut() > 0
                                ? Html.of("<p>The largest paths are left out.</p>")
                                : explanation.paths().size() == MAX_PATHS
                                        ? Html.of("<p>These are the first {} paths.</p>", MAX_PATHS)
                                        : Html.EMPTY);
        return new LookingGlass.Page(
                prefix.toString(),
                Html.of(
                        "{}{}{}",
                        intro,
                        refusals,
                        Html.join(explanation.paths().stream().map(path -> section(path, receiver)))));
    }

    private Html section(Explanation.Path path, @Nullable NeighborStatus receiver) {
        PathView view = path.view();
        int serverAsn = daemon.settings().router().publicAsn();
        String communities = Stream.of(Community.Kind.values())
                .flatMap(kind -> kind.in(view.attributes()).stream())
                .limit(MAX_COMMUNITIES)
                .map(Community::toString)
                .collect(Collectors.joining(" "));
        Html source = view.peer().relation() == Relation.LOCAL
                ? Html.of("this server")
                : Html.of(
                        "<a href=\"neighbor?name={}\">{}</a>",
                        Html.encoded(view.peer().name()),
                        view.peer().name());
        return Html.of(
                """
      <section><h2>From {}</h2>{}<div class="wide">{}</div>
      <dl><dt>AS path<dd>{}<dt>Next hop<dd>{}{}{}{}{}</dl></section>
      """,
                source,
                outcome(path, serverAsn),
                new PathPicture(path, serverAsn).render(),
                PathPicture.abridged(view.attributes().path()),
                view.attributes().nextHop(),
                communities.isEmpty() ? Html.EMPTY : Html.of("<dt>Communities<dd>{}", communities),
                Html.join(Tags.CHECKS.stream()
                        .map(check -> Html.of(
                                "<dt>{}<dd>{}{}",
                                check.equals(SignatureValidator.CHECK)
                                        ? "BGPsec"
                                        : check.name().toUpperCase(Locale.ROOT),
                                LookingGlass.verdict(check, view),
                                notes(path.notes(), check.name())))),
                path.notes().stream().anyMatch(note -> note.topic().equals("import"))
                        ? Html.of("<dt>Filters<dd>{}", notes(path.notes(), "import"))
                        : Html.EMPTY,
                receiver == null ? Html.EMPTY : delivery(path.delivery(), receiver));
    }

    private static Html outcome(Explanation.Path path, int serverAsn) {
        Reason rejection = path.view().rejection();
        Step lostAt = path.lostAt();
        if (rejection != null) {
            return Html.of(
                    "<p class=\"outcome invalid\"><b>Rejected</b> because {}. <small>{}, {}</small></p>",
                    rejection.text(),
                    rejection.code(),
                    RejectionCommunities.of(rejection, serverAsn));
        }
        return Html.of(
                "<p class=\"outcome valid\"><b>Accepted</b>{}.</p>",
                lostAt == null ? ", and the best path" : ", but another path is better: " + lostAt.loss());
    }

    private static Html delivery(@Nullable Delivery delivery, NeighborStatus receiver) {
        Attributes sent = delivery == null ? null : delivery.attributes();
        return Html.of(
                "<dt>To {}<dd>{} {}{}",
                receiver.name(),
                Html.badge(sent == null ? "not sent" : "sent", sent == null ? Verdict.INVALID : Verdict.VALID),
                sent == null ? "" : "with the path " + PathPicture.abridged(sent.path()),
                delivery == null ? Html.EMPTY : notes(delivery.notes(), "export"));
    }

    private static Html notes(List<Recorder.Note> notes, String topic) {
        return Html.of(
                "<ul>{}</ul>",
                Html.join(notes.stream()
                        .filter(note -> note.topic().equals(topic))
                        .limit(PathPicture.MAX_ASES)
                        .map(note -> Html.of("<li>{}", note.text()))));
    }
}
