package org.pathseal.daemon.http;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.pipeline.RouteQuery;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.values.Asn;
import org.pathseal.daemon.config.IrrSource;
import org.pathseal.daemon.config.Settings;
import org.pathseal.daemon.config.Tags;
import org.pathseal.daemon.control.Running;

/** One session, and its rejected or accepted routes. */
record NeighborPage(Running daemon, NeighborStatus neighbor) {
    LookingGlass.Page render(Request request, Response response) {
        Census.Counts counts = daemon.speaker().inspector().yielding().census().of(neighbor.address());
        int rejected = counts.received() - counts.accepted();
        String reason = request.parameter("reason");
        boolean showsRejected = request.parameter("show").isEmpty()
                ? rejected > 0
                : request.parameter("show").equals("rejected");
        String base = "neighbor?name=" + Html.encoded(neighbor.name()) + "&show=";
        int page = request.number("page", 1, 1, Integer.MAX_VALUE);
        List<PathView> paths = new ArrayList<>();
        Predicate<PathView> wanted = path -> path.rejection() == null
                ? !showsRejected
                : showsRejected
                        && (reason.isEmpty() || reason.equals(path.rejection().code()));
        boolean more = new RoutePage(page, LookingGlass.ROWS)
                .read(daemon, RouteQuery.from(neighbor.address(), wanted), response, paths::add);
        Html reasons = Html.join(counts.rejected().entrySet().stream()
                .filter(entry -> showsRejected && entry.getValue() > 0)
                .map(entry -> Html.of(
                        "<a class=\"{}\" href=\"{}rejected&amp;reason={}\">{} ({})</a> ",
                        entry.getKey().equals(reason) ? "chosen" : "",
                        base,
                        Html.encoded(entry.getKey()),
                        entry.getKey(),
                        entry.getValue())));
        return new LookingGlass.Page(
                neighbor.name() + ", " + Asn.format(neighbor.asn()),
                Html.of(
                        """
      {}<nav class="tabs"><a class="{}" href="{}rejected">Rejected ({})</a><a class="{}" href="{}accepted">Accepted ({})</a></nav>
      <p class="reasons">{}</p>{}{}""",
                        facts(counts),
                        showsRejected ? "chosen" : "",
                        base,
                        rejected,
                        showsRejected ? "" : "chosen",
                        base,
                        counts.accepted(),
                        reasons,
                        table(paths, showsRejected),
                        LookingGlass.pager(
                                base + (showsRejected ? "rejected&reason=" + Html.encoded(reason) : "accepted"),
                                page,
                                more)));
    }

    private Html facts(Census.Counts counts) {
        Settings settings = daemon.settings();
        Duration age = Duration.ofNanos(System.nanoTime() - neighbor.sinceNanos());
        return Html.of(
                "<dl>{}{}<dt>State<dd>{} since {} UTC{}{}{}{}</dl>",
                fact(
                        "Description",
                        settings.descriptions().getOrDefault(neighbor.settings().name(), "")),
                fact("Address", neighbor.address().toString()),
                LookingGlass.state(neighbor),
                Birdwatcher.TIME.format(daemon.about().now().minus(age)),
                fact("Note", neighbor.note()),
                fact("Last error", neighbor.lastError()),
                fact(
                        "AS-SET",
                        Optional.ofNullable(
                                        settings.irr().get(neighbor.settings().name()))
                                .map(IrrSource::asSet)
                                .orElse("")),
                fact("Routes", counts.received() + " received, " + counts.sent() + " sent"));
    }

    private static Html fact(String label, String value) {
        return value.isEmpty() ? Html.EMPTY : Html.of("<dt>{}<dd>{}", label, value);
    }

    private static Html table(List<PathView> paths, boolean rejected) {
        if (paths.isEmpty()) {
            return Html.of("<p>No {} routes.</p>", rejected ? "rejected" : "accepted");
        }
        return Html.of(
                "<div class=\"wide\"><table><tr><th>Prefix<th>{}<th>AS path<th>ROV<th>ASPA<th>BGPsec</tr>\n{}</table></div>",
                rejected ? "Rejected because" : "Next hop",
                Html.join(paths.stream().map(NeighborPage::row)));
    }

    private static Html row(PathView path) {
        Reason rejection = path.rejection();
        return Html.of(
                "<tr><td><a href=\"route?prefix={}\">{}</a><td>{}<td class=\"path\">{}{}</tr>\n",
                Html.encoded(path.prefix()),
                path.prefix(),
                rejection == null ? path.attributes().nextHop() : rejection.text(),
                PathPicture.abridged(path.attributes().path()),
                Html.join(Tags.CHECKS.stream().map(check -> Html.of("<td>{}", LookingGlass.verdict(check, path)))));
    }
}
