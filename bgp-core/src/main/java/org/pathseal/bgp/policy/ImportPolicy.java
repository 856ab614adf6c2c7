package org.pathseal.bgp.policy;

import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.session.LogBudget;
import org.pathseal.bgp.values.AsPath;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.input.Text;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What becomes of the routes of one neighbour.
 *
 * @param admission null for none
 * @param tags every state community that we know; none is ever passed on as received
 * @param believedTags those from which a verdict is taken where we have none of our own (RFC 8097 section 2)
 * @param stripped the type codes of attributes to remove
 * @param obeyShutdown routes marked GRACEFUL_SHUTDOWN get local preference 0 (RFC 8326)
 * @param draining every route is so marked, because the session is about to be shut down
 * @param informational further extended and large communities that only we may set, and that are removed like the tags
 */
public record ImportPolicy(
        Screening screening,
        @Nullable Admission admission,
        List<StateTag> tags,
        List<StateTag> believedTags,
        List<Integer> stripped,
        List<Rule> rules,
        List<Enforcement> enforcements,
        boolean obeyShutdown,
        boolean draining,
        List<Precedence> precedences,
        List<CommunityPattern> informational) {
    static final String TOPIC = "import";
    private static final Logger LOG = LoggerFactory.getLogger(ImportPolicy.class);
    private static final LogBudget UNKNOWN_STATES = new LogBudget();
    private static final List<Community.Kind> KINDS_OF_OUR_COMMUNITIES =
            List.of(Community.Kind.EXTENDED, Community.Kind.LARGE);

    /** What happens to a route that fails a check. */
    public enum Treatment {
        ACCEPT,
        DEPREFER,
        DROP
    }

    /** The treatment for one check. */
    public record Enforcement(Check check, Treatment treatment) {}

    /** Without informational communities. */
    public ImportPolicy(
            Screening screening,
            @Nullable Admission admission,
            List<StateTag> tags,
            List<StateTag> believedTags,
            List<Integer> stripped,
            List<Rule> rules,
            List<Enforcement> enforcements,
            boolean obeyShutdown,
            boolean draining,
            List<Precedence> precedences) {
        this(
                screening,
                admission,
                tags,
                believedTags,
                stripped,
                rules,
                enforcements,
                obeyShutdown,
                draining,
                precedences,
                List.of());
    }

    /** Takes our own routes as they are. */
    public static ImportPolicy open(Router router) {
        Screening screening = new Screening(router, 0, false, Set.of(), false, false);
        return new ImportPolicy(
                screening, null, List.of(), List.of(), List.of(), List.of(), List.of(), true, false, List.of());
    }

    /** This policy without belief in the tags of some checks, because our own data settles those. */
    public ImportPolicy disbelieving(Predicate<Check> settled) {
        List<StateTag> left =
                believedTags.stream().filter(tag -> !settled.test(tag.check())).toList();
        return with(admission, left, precedences);
    }

    public ImportPolicy ranking(List<Precedence> ranks) {
        return with(admission, believedTags, ranks);
    }

    public ImportPolicy admitting(Admission other) {
        return with(other, believedTags, precedences);
    }

    private ImportPolicy with(@Nullable Admission filters, List<StateTag> believed, List<Precedence> ranks) {
        return new ImportPolicy(
                screening,
                filters,
                tags,
                believed,
                stripped,
                rules,
                enforcements,
                obeyShutdown,
                draining,
                ranks,
                informational);
    }

    /** What the policy makes of a prefix. Routes that differ only in prefixes with equal views have one outcome. */
    public Function<Prefix, Object> prefixView() {
        if (Rule.dependOnPrefix(rules)) {
            return prefix -> prefix;
        }
        Function<Prefix, Object> view =
                admission != null && admission.dependsOnPrefix() ? admission::standing : Prefix::family;
        return prefix -> Screening.isUnroutable(prefix) ? prefix : view.apply(prefix);
    }

    /**
     * Gives the route as it enters the table. A rejected route has its reason and the attributes that it came with, less
     * the communities that only we may set.
     */
    public Draft apply(Announcement received, int verdicts, Recorder recorder) {
        return apply(received, verdicts, false, recorder);
    }

    /** The same for a route that may be long-lived stale, whose mark no rule can then remove (RFC 9494 section 4.3). */
    public Draft apply(Announcement received, int verdicts, boolean longLived, Recorder recorder) {
        Draft route = new Draft(received.prefix(), received.peer(), received.attributes(), verdicts);
        try {
            route.reject(screening.objection(route.attributes, route.source));
            if (route.rejection == null) {
                clean(route, recorder);
                if (admission != null) {
                    admission.applyTo(route, recorder);
                }
            }
            if (route.rejection == null) {
                Rule.run(rules, route, recorder, TOPIC);
                enforce(route, recorder);
                route.reject(screening.lastObjection(route));
                finish(route, recorder);
                if (longLived || Community.LLGR_STALE.isIn(received.attributes())) {
                    route.attributes = Community.LLGR_STALE.addTo(route.attributes);
                }
            }
        } catch (Attribute.TooLongException e) {
            route.reject(Reason.TOO_LARGE);
        } catch (RuntimeException e) {
            Faults.report("importing " + route.prefix + " from " + route.source.name(), e);
            route.reject(Reason.INTERNAL_FAULT);
        }
        if (route.rejection != null) {
            route.attributes = withoutOurCommunities(received.attributes());
        }
        return route;
    }

    private Attributes withoutOurCommunities(Attributes received) {
        Attributes left = received;
        for (Community.Kind kind : KINDS_OF_OUR_COMMUNITIES) {
            left = kind.removeFrom(left, this::isOurs);
        }
        return left;
    }

    private boolean isOurs(Community community) {
        for (int i = 0; i < tags.size(); i++) {
            if (tags.get(i).form().matches(community)) {
                return true;
            }
        }
        for (int i = 0; i < informational.size(); i++) {
            if (informational.get(i).matches(community)) {
                return true;
            }
        }
        return false;
    }

    private void clean(Draft route, Recorder recorder) {
        for (StateTag tag : believedTags) {
            believe(tag, route, recorder);
        }
        for (Precedence precedence : precedences) {
            precedence.applyTo(route, recorder);
        }
        for (Community community : Community.Kind.EXTENDED.in(route.attributes)) {
            reportUnknownState(community, route, recorder);
        }
        route.attributes = withoutOurCommunities(route.attributes);
        for (int code : stripped) {
            route.attributes = route.attributes.without(code);
        }
        // Left empty, the path would pass for one of our own AS at the next router, which would even sign it.
        if (route.source.relation().isExternal() && route.attributes.path().isEmpty()) {
            route.attributes =
                    route.attributes.without(Attribute.BGPSEC_PATH).withPath(AsPath.sequence(route.source.asn()));
            recorder.note(TOPIC, "its path was empty, and now holds the neighbor's AS");
        }
        SecurePath signed = route.attributes.securePath();
        if (signed != null && signed.supportedBlock() == null) { // RFC 8205 section 5.2
            route.attributes = route.attributes.without(Attribute.BGPSEC_PATH);
        }
        // RFC 9234 section 5, ingress rule 3
        if (screening.leakChecks()
                && route.source.relation().isUpOrLateral()
                && !route.attributes.has(Attribute.ONLY_TO_CUSTOMER)) {
            route.attributes = route.attributes.with(Attribute.ONLY_TO_CUSTOMER, route.source.asn());
        }
    }

    /** RFC 8097 section 2. */
    private void reportUnknownState(Community community, Draft route, Recorder recorder) {
        for (StateTag tag : tags) {
            int state = StateTag.stateIn(community);
            if (tag.form().matches(community) && tag.verdictOf(state) == null) {
                String text = "the " + tag.name() + " community with the unknown state " + state + " is discarded";
                recorder.note(TOPIC, text);
                if (!recorder.isOn() && UNKNOWN_STATES.allows()) {
                    LOG.warn("neighbor {}: {}: {}", route.source.name(), route.prefix, text);
                }
            }
        }
    }

    private static void believe(StateTag tag, Draft route, Recorder recorder) {
        int greatest = -1;
        for (Community community : tag.form().value().kind().in(route.attributes)) {
            if (tag.form().matches(community) && tag.verdictOf(StateTag.stateIn(community)) != null) {
                greatest = Math.max(greatest, StateTag.stateIn(community));
            }
        }
        Verdict told = greatest < 0 ? null : tag.verdictOf(greatest);
        if (told != null && tag.check().in(route.verdicts) == Verdict.UNKNOWN) {
            route.verdicts = tag.check().with(route.verdicts, told);
            if (recorder.isOn()) {
                recorder.note(
                        tag.check().name(),
                        "the neighbor's " + tag.name() + " community says "
                                + tag.check().word(told));
            }
        }
    }

    private void enforce(Draft route, Recorder recorder) {
        for (Enforcement enforcement : enforcements) {
            Check check = enforcement.check();
            if (check.in(route.verdicts) != Verdict.INVALID || route.rejection != null) {
                continue;
            }
            if (recorder.isOn()) {
                recorder.note(TOPIC, "import." + check.name() + " = " + Text.label(enforcement.treatment()));
            }
            if (enforcement.treatment() == Treatment.DROP) {
                route.reject(check.failure());
            } else if (enforcement.treatment() == Treatment.DEPREFER) {
                Community mark = check.depreferMark();
                route.attributes =
                        (mark == null ? route.attributes : mark.addTo(route.attributes)).with(Attribute.LOCAL_PREF, 0);
            }
        }
    }

    private void finish(Draft route, Recorder recorder) {
        AsPath path = route.attributes.path();
        if (route.prepends > 0 && route.attributes.has(Attribute.BGPSEC_PATH)) {
            recorder.note(TOPIC, "it is signed, so it cannot be prepended for its sender; it stays as it is");
        } else if (route.prepends > 0 && path.startsWith(AsPath.SEQUENCE)) {
            route.attributes = route.attributes.withPath(path.prepend(AsPath.SEQUENCE, path.first(), route.prepends));
        }
        if (draining) {
            route.attributes = Community.GRACEFUL_SHUTDOWN.addTo(route.attributes);
        }
        if ((obeyShutdown || draining) && Community.GRACEFUL_SHUTDOWN.isIn(route.attributes)) {
            route.attributes = route.attributes.with(Attribute.LOCAL_PREF, 0);
            recorder.note(TOPIC, "GRACEFUL_SHUTDOWN sets local preference 0");
        }
    }
}
