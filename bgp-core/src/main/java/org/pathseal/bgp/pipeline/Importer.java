package org.pathseal.bgp.pipeline;

import static java.util.Objects.requireNonNull;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.time.Clock;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Draft;
import org.pathseal.bgp.policy.ImportPolicy;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.rib.Rib;
import org.pathseal.bgp.rib.Sender;
import org.pathseal.bgp.rib.Source;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Peer;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.Notification;
import org.pathseal.bgp.wire.ProtocolException;
import org.pathseal.input.internal.Plural;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes routes into the tables through import policy, for the first time or again. Runs on the RIB thread. */
final class Importer {
    private static final Logger LOG = LoggerFactory.getLogger(Importer.class);
    private static final int LOGGED_PREFIXES = 20;
    /** Work on one prefix grows with the square of its paths and cannot be sliced, so ADD-PATH needs a bound. */
    private static final int MAX_PATHS_PER_PREFIX = 512;
    /** Export holds encoded copies of all paths of a prefix at once. */
    private static final int MAX_OCTETS_PER_PREFIX = 1 << 20;

    private final Function<Family, Table> tables;
    private final Validators validators;
    private final Verifiers verifiers;
    private final Clock clock;
    private final Runnable mayHaveGrown;
    private final Map<IpAddress, Inbound> inbounds = new LinkedHashMap<>();

    Importer(
            Function<Family, Table> tables,
            Validators validators,
            Verifiers verifiers,
            Clock clock,
            Runnable mayHaveGrown) {
        this.mayHaveGrown = mayHaveGrown;
        this.tables = tables;
        this.validators = validators;
        this.verifiers = verifiers;
        this.clock = clock;
    }

    Map<IpAddress, Inbound> inbounds() {
        return inbounds;
    }

    Inbound inboundOf(Rib rib, int path) {
        return requireNonNull(inbounds.get(rib.sender(path).peer().address()));
    }

    void receive(Inbound from, Event.Updates updates) {
        from.updates += updates.count;
        int now = now();
        for (int i = 0; i < updates.items.size() && !from.condemned; i++) {
            Event.Item item = updates.items.get(i);
            if (item instanceof Event.Announced announced) {
                announce(from, announced, now);
            } else if (item instanceof Event.Withdrawn withdrawn) {
                withdraw(from, withdrawn.nlri());
            } else if (item instanceof Event.Malformed malformed) {
                refuse(from, malformed);
            }
        }
        ProtocolException fatal = updates.fatal;
        if (fatal != null) {
            condemn(from, fatal.notification(), fatal.detail());
        }
    }

    /** Our own routes are validated like any other (RFC 8481 section 4). */
    void originate(Inbound local, Prefix prefix, Attributes attributes) {
        Announcement route = new Announcement(prefix, attributes, local.peer());
        int verdicts = Check.ALL_UNKNOWN;
        for (Validator validator : validators.all()) {
            verdicts = validator.check().with(verdicts, Validators.judge(validator, route, Recorder.OFF));
        }
        announce(local, new Event.Announced(attributes, List.of(Nlri.of(prefix)), new int[] {verdicts}), now());
    }

    private void announce(Inbound from, Event.Announced item, int now) {
        Family family = item.nlri().get(0).prefix().family();
        Table table = tables.apply(family);
        Sender sender = from.sender(family);
        int limit = from.prefixLimits.getOrDefault(family, Integer.MAX_VALUE);
        Draft outcome = null;
        Object lastView = null;
        int lastVerdicts = 0;
        from.forgetRefusals(item.nlri());
        for (int i = 0; i < item.nlri().size(); i++) {
            Nlri nlri = item.nlri().get(i);
            int verdicts = item.verdicts()[i];
            boolean deferred = from.defersSignatures && item.attributes().has(Attribute.BGPSEC_PATH);
            int held = deferred ? table.rib().find(sender.source(), nlri) : Rib.NONE;
            if (held != Rib.NONE && isVerifiedAs(table.rib(), held, item.attributes())) {
                verdicts = withSignatureVerdicts(verdicts, table.rib().verdicts(held));
                deferred = false;
            }
            Object view = from.viewOf(nlri.prefix());
            if (outcome == null || verdicts != lastVerdicts || !view.equals(lastView)) {
                lastView = view;
                lastVerdicts = verdicts;
                outcome = from.policy()
                        .apply(
                                new Announcement(nlri.prefix(), item.attributes(), sender.peer()),
                                verdicts,
                                Recorder.OFF);
            }
            String excess =
                    nlri.pathId() == 0 ? null : excessOfPaths(table.rib(), sender.source(), nlri, item.attributes());
            if (excess != null) {
                table.rib().withdraw(sender.source(), nlri); // the path that this one replaces must not stay in use
                from.refused(nlri.prefix(), excess);
                continue;
            }
            if (Reason.UNROUTABLE_PREFIX.equals(outcome.rejection())
                    && from.logBudget.allows()) { // RFC 4271 section 6.3
                LOG.warn(
                        "neighbor {}: {} is ignored: {}",
                        from.peer().name(),
                        nlri.prefix(),
                        Reason.UNROUTABLE_PREFIX.text());
            }
            int path = table.rib().put(sender, nlri, item.attributes(), verdicts, outcome, now);
            if (deferred) {
                table.rib().unverified().add(path);
            }
            if (isOver(sender.source(), limit)) {
                enforceLimit(from, family);
                table.rib().withdraw(sender.source(), nlri);
                return;
            }
        }
        table.flushIfLarge();
    }

    private static @Nullable String excessOfPaths(Rib rib, Source source, Nlri nlri, Attributes attributes) {
        if (rib.otherPaths(source, nlri) >= MAX_PATHS_PER_PREFIX) {
            return "more than the limit of " + MAX_PATHS_PER_PREFIX + " paths for one prefix";
        }
        return rib.otherOctets(source, nlri) + attributes.wire().length > MAX_OCTETS_PER_PREFIX
                ? "more than the limit of " + (MAX_OCTETS_PER_PREFIX >> 20) + " MiB of attributes for one prefix"
                : null;
    }

    /** Repeating signatures must not make them unverified again, or a bad route would get out each time. */
    private static boolean isVerifiedAs(Rib rib, int path, Attributes next) {
        return !rib.unverified().contains(path)
                && Arrays.equals(rib.received(path).value(Attribute.BGPSEC_PATH), next.value(Attribute.BGPSEC_PATH));
    }

    private int withSignatureVerdicts(int verdicts, int known) {
        int result = verdicts;
        for (Validator validator : validators.all()) {
            result = validator.isCryptographic()
                    ? validator.check().with(result, validator.check().in(known))
                    : result;
        }
        return result;
    }

    void withdraw(Inbound from, List<Nlri> all) {
        from.forgetRefusals(all);
        for (Nlri nlri : all) {
            Table table = tables.apply(nlri.prefix().family());
            table.rib().withdraw(from.source(nlri.prefix().family()), nlri);
            table.flushIfLarge();
        }
    }

    /** RFC 7606 section 6 asks for the routes and the whole message in the log. An extended message is cut short there. */
    private void refuse(Inbound from, Event.Malformed item) {
        from.malformed++;
        withdraw(from, item.refused());
        item.refused().forEach(nlri -> from.refused(nlri.prefix(), item.cause()));
        if (from.logBudget.allows()) {
            List<Prefix> prefixes = item.refused().stream()
                    .limit(LOGGED_PREFIXES)
                    .map(Nlri::prefix)
                    .toList();
            String cost = prefixes.isEmpty() ? "that part is ignored" : "treated as withdrawn: " + prefixes;
            LOG.warn(
                    "neighbor {}: {}; {}; UPDATE {}",
                    from.peer().name(),
                    item.cause(),
                    cost,
                    HexFormat.of().formatHex(item.message(), 0, Math.min(item.message().length, Messages.MAX_LENGTH)));
        }
    }

    void enforceLimit(Inbound from, Family family) {
        Integer limit = from.prefixLimits.get(family);
        if (limit != null && isOver(from.source(family), limit)) {
            condemn(from, Notification.prefixLimit(family, limit), "more than " + Plural.of(limit, family + " route"));
        }
    }

    /** Stale routes are about to be replaced, so they count apart; but one table of them is all there can be. */
    private static boolean isOver(Source source, int limit) {
        return source.fresh() > limit || source.received() > 2L * limit;
    }

    private static void condemn(Inbound from, Notification notification, String cause) {
        if (from.session != null && !from.condemned) {
            from.condemned = true;
            from.session.close(notification, cause);
        }
    }

    /** Runs import policy again for a stored path. The path may be gone afterwards. */
    void reimport(Rib rib, int path, Sender sender, int verdicts) {
        Inbound from = inboundOf(rib, path);
        if (from.evicted) {
            rib.remove(path);
            return;
        }
        Draft outcome = evaluate(rib, path, sender.peer(), from.policy(), verdicts, Recorder.OFF);
        // RFC 9494 section 4.2: the community counts whether the neighbour or our policy set it.
        if (rib.isLongLived(path)
                && (Community.NO_LLGR.isIn(rib.received(path)) || Community.NO_LLGR.isIn(outcome.attributes()))) {
            rib.remove(path);
        } else {
            rib.update(path, sender, verdicts, outcome);
            mayHaveGrown.run(); // a route that is accepted at last may need a second copy of its attributes
        }
    }

    static Draft evaluate(Rib rib, int path, Peer peer, ImportPolicy policy, int verdicts, Recorder recorder) {
        Announcement route = new Announcement(rib.prefix(rib.prefixIdOf(path)), rib.received(path), peer);
        return policy.apply(route, verdicts, rib.isLongLived(path), recorder);
    }

    /** Judges some stored paths again by one check, and imports again those whose verdict changes. */
    void rejudge(Validator validator, Rib rib, IntList paths) {
        Check check = validator.check();
        List<Verdict> verdicts =
                judge(validator, rib, paths, path -> inboundOf(rib, path).policy());
        for (int i = 0; i < paths.size(); i++) {
            int path = paths.getInt(i);
            if (validator.isCryptographic()) {
                rib.unverified().remove(path);
            }
            if (verdicts.get(i) != check.in(rib.verdicts(path))) {
                int known = check.with(rib.verdicts(path), verdicts.get(i));
                reimport(rib, path, rib.sender(path), withPresentLookups(known, rib.announcement(path), check));
            }
        }
    }

    /** Policy may combine checks that one change of data touches, and must not see one of them ahead of another. */
    private int withPresentLookups(int known, Announcement route, Check done) {
        int verdicts = known;
        for (Validator validator : validators.all()) {
            if (!validator.isCryptographic() && validator.check().slot() != done.slot()) {
                verdicts = validator.check().with(verdicts, Validators.judge(validator, route, Recorder.OFF));
            }
        }
        return verdicts;
    }

    /** Verifies the oldest of the deferred signatures. */
    void verifyDeferred(Rib rib) {
        IntList paths = IntArrayList.toList(rib.unverified().intStream().limit(Job.SIGNED_SLICE));
        validators.all().stream()
                .filter(Validator::isCryptographic)
                .forEach(validator -> rejudge(validator, rib, paths));
        paths.intStream().forEach(rib.unverified()::remove);
    }

    /** The verdict of one check for each of some stored paths, as if they had just arrived under these policies. */
    List<Verdict> judge(Validator validator, Rib rib, IntList paths, IntFunction<ImportPolicy> policies) {
        List<Verdict> verdicts = new ArrayList<>(paths.size());
        List<Announcement> signed = new ArrayList<>();
        IntArrayList places = new IntArrayList();
        for (int i = 0; i < paths.size(); i++) {
            Announcement route = rib.announcement(paths.getInt(i));
            if (!validator.isCryptographic()) {
                verdicts.add(Validators.judge(validator, route, Recorder.OFF));
            } else if (!route.attributes().has(Attribute.BGPSEC_PATH)) {
                verdicts.add(Verdict.UNKNOWN);
            } else {
                verdicts.add(Verdict.INVALID);
                if (policies.apply(paths.getInt(i)).screening().pathObjection(route.attributes(), route.peer())
                        == null) {
                    signed.add(route);
                    places.add(i);
                }
            }
        }
        List<Verdict> verified = signed.isEmpty() ? List.of() : verifiers.judge(validator, signed);
        for (int i = 0; i < verified.size(); i++) {
            verdicts.set(places.getInt(i), verified.get(i));
        }
        return verdicts;
    }

    private int now() {
        return (int) (clock.millis() / 1000);
    }
}
