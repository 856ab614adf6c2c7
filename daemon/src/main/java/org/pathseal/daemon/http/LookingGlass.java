package org.pathseal.daemon.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import org.pathseal.bgp.pipeline.Census;
import org.pathseal.bgp.pipeline.PathView;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.session.NeighborStatus;
import org.pathseal.bgp.session.State;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.daemon.control.Running;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.input.internal.Plural;

/**
 * Pages on which a member finds its sessions and routes. They need no script and nothing from another host. Links are
 * relative, so that a proxy can serve them under any path.
 */
final class LookingGlass {
    static final int ROWS = 100;

    private static final String FRAME = """
    <!DOCTYPE html>
    <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
    <title>{} - {} looking glass</title><link rel="stylesheet" href="style.css"></head>
    <body><header><a class="home" href=".">{} looking glass</a>
    <form action="." role="search"><input name="q" value="{}" aria-label="Search" placeholder="AS number, name, address or prefix">
    <button>Find</button></form></header>
    <main><h1>{}</h1>{}</main><footer>Pathseal {}</footer></body></html>
    """;

    /** A page's heading, and what is under it. */
    record Page(String title, Html content) {}

    private final Running daemon;
    private final String style = style();

    LookingGlass(Running daemon) {
        this.daemon = daemon;
    }

    private static String style() {
        try (InputStream in = requireNonNull(LookingGlass.class.getResourceAsStream("style.css"))) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void answer(Request request, Response response) {
        String path = String.join("/", request.path());
        if (path.equals("style.css")) {
            response.begin("text/css; charset=utf-8").write(style);
            return;
        }
        HttpResponseStatus status = HttpResponseStatus.OK;
        Page page;
        try {
            page = switch (path) {
                case "" -> search(request);
                case "neighbor" ->
                    new NeighborPage(daemon, neighbor(daemon, request.parameter("name"))).render(request, response);
                case "route" -> new PrefixPage(daemon).render(request.parameter("prefix"), request.parameter("to"));
                default -> throw Refusal.notFound("there is no such page");
            };
        } catch (Refusal | BadInputException e) {
            status = e instanceof Refusal refusal ? refusal.status : HttpResponseStatus.BAD_REQUEST;
            page = new Page(status.reasonPhrase(), Html.of("<p>Sorry: {}.</p>", String.valueOf(e.getMessage())));
        }
        String server = Asn.format(daemon.settings().router().publicAsn());
        response.begin(status, Response.HTML)
                .write(Html.of(
                        FRAME,
                        page.title(),
                        server,
                        server,
                        request.parameter("q"),
                        page.title(),
                        page.content(),
                        daemon.about().version()));
    }

    static NeighborStatus neighbor(Running daemon, String name) {
        return daemon.speaker().sessions().statuses().stream()
                .filter(neighbor -> neighbor.name().equals(name))
                .findFirst()
                .orElseThrow(() -> Refusal.notFound("there is no session " + Text.quote(name)));
    }

    private Page search(Request request) {
        String typed = request.parameter("q");
        Optional<IpAddress> address = parsed(typed, IpAddress::parse);
        Optional<Integer> asn = parsed(typed, Asn::parse);
        String word = typed.toLowerCase(Locale.ROOT);
        List<NeighborStatus> found = daemon.speaker().sessions().statuses().stream()
                .filter(neighbor -> address.isPresent()
                        ? address.get().equals(neighbor.address())
                        : asn.equals(Optional.of(neighbor.asn()))
                                || (neighbor.name() + " " + description(neighbor))
                                        .toLowerCase(Locale.ROOT)
                                        .contains(word))
                .sorted(Comparator.comparing(NeighborStatus::asn, Integer::compareUnsigned)
                        .thenComparing(NeighborStatus::address))
                .toList();
        if (found.isEmpty() && (typed.contains("/") || address.isPresent())) {
            return new PrefixPage(daemon).render(typed, "");
        }
        if (found.isEmpty()) {

            return new Page(
                    "Sessions",
                    Html.of(
                            "<p>No session {}.</p>",
                            typed.isEmpty() ? "is configured" : "matches " + Text.quote(typed)));
        }
        int page = request.number("page", 1, 1, Integer.MAX_VALUE);
        Census census = daemon.speaker().inspector().yielding().census();
        Html rows = Html.join(found.stream()
                .skip((page - 1L) * ROWS)
                .limit(ROWS)
                .map(neighbor -> row(neighbor, census.of(neighbor.address()))));
        long established = found.stream()
                .filter(neighbor -> neighbor.state() == State.ESTABLISHED)
                .count();
        return new Page(
                "Sessions",
                Html.of(
                        """
      <p>{} of {} {} established. Choose yours to see which routes are rejected, and why.</p>
      <div class="wide"><table><tr><th>Session<th>AS<th>Description<th>Address<th>State<th class="n">Accepted<th class="n">Rejected<th class="n">Sent</tr>
      {}</table></div>{}""",
                        established,
                        found.size(),
                        Plural.form(established, "is", "are"),
                        rows,
                        pager(".?q=" + Html.encoded(typed), page, found.size() > (long) page * ROWS)));
    }

    private Html row(NeighborStatus neighbor, Census.Counts counts) {
        int rejected = counts.received() - counts.accepted();
        return Html.of(
                "<tr><td><a href=\"neighbor?name={}\">{}</a><td>{}<td>{}<td>{}<td>{}<td class=\"n\">{}<td class=\"n {}\">{}<td class=\"n\">{}</tr>\n",
                Html.encoded(neighbor.name()),
                neighbor.name(),
                Asn.format(neighbor.asn()),
                description(neighbor),
                neighbor.address(),
                state(neighbor),
                counts.accepted(),
                rejected > 0 ? "bad" : "",
                rejected,
                counts.sent());
    }

    private String description(NeighborStatus neighbor) {
        return daemon.settings().descriptions().getOrDefault(neighbor.settings().name(), "");
    }

    static Html state(NeighborStatus neighbor) {
        return Html.badge(
                neighbor.state() == State.ESTABLISHED ? "established" : "down",
                neighbor.state() == State.ESTABLISHED ? Verdict.VALID : Verdict.INVALID);
    }

    static Html verdict(Check check, PathView path) {
        Verdict verdict = check.in(path.verdicts());
        return Html.badge(
                path.unverified() && check.equals(SignatureValidator.CHECK)
                        ? SignatureValidator.UNVERIFIED
                        : SignatureValidator.word(check, path.verdicts(), path.received()),
                verdict);
    }

    static Html pager(String address, int page, boolean more) {
        return page == 1 && !more
                ? Html.EMPTY
                : Html.of(
                        "<nav class=\"pager\">{} <span>Page {}</span> {}</nav>",
                        page == 1
                                ? Html.EMPTY
                                : Html.of("<a rel=\"prev\" href=\"{}&amp;page={}\">Previous</a>", address, page - 1),
                        page,
                        more
                                ? Html.of("<a rel=\"next\" href=\"{}&amp;page={}\">Next</a>", address, page + 1L)
                                : Html.EMPTY);
    }

    private static <T> Optional<T> parsed(String text, Function<String, T> parser) {
        try {
            return Optional.of(parser.apply(text));
        } catch (BadInputException somethingElse) {
            return Optional.empty();
        }
    }
}
