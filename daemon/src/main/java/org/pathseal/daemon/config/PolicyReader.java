package org.pathseal.daemon.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.CommunityPattern;
import org.pathseal.bgp.policy.Condition;
import org.pathseal.bgp.policy.Effect;
import org.pathseal.bgp.policy.PathPattern;
import org.pathseal.bgp.policy.PrefixList;
import org.pathseal.bgp.policy.Rule;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Peer;
import org.pathseal.input.Text;

/** Reads {@code prefix-lists} and {@code policies}, once for all neighbours. */
final class PolicyReader {
    private static final List<String> MATCH_KEYS = List.of(
            "prefix",
            "prefix-list",
            "family",
            "as-path",
            "as-path-longer-than",
            "community",
            "from",
            "rov",
            "aspa",
            "bgpsec",
            "dns");
    private static final List<String> SET_KEYS = List.of(
            "local-pref",
            "med",
            "next-hop",
            "prepend",
            "add-communities",
            "remove-communities",
            "rov",
            "aspa",
            "bgpsec");
    private static final int MAX_PREPENDS = 32;
    private static final long MAX_32 = 0xffffffffL;

    /** A rule, and the neighbours that it applies to. That is settled here, so that the others can still share a policy. */
    private record Scoped(Rule rule, Predicate<String> appliesTo) {}

    private final Map<String, PrefixList> prefixLists = new TreeMap<>();
    private final Map<String, List<Scoped>> policies = new TreeMap<>();
    private final Set<String> neighbors;

    PolicyReader(Node prefixListsNode, Node policiesNode, Set<String> neighbors) {
        this.neighbors = neighbors;
        prefixListsNode
                .entries()
                .forEach((name, list) -> prefixLists.put(name, new PrefixList(list.list(PrefixList.Range::parse))));
        policiesNode.entries().forEach((name, list) -> {
            List<Scoped> rules = new ArrayList<>();
            list.items().forEach(item -> rules.add(rule(name, rules.size() + 1, item)));
            policies.put(name, rules);
        });
    }

    List<Rule> rulesFor(String neighbor, Node policyNames) {
        return policyNames.list(name -> named(name, policies, "policy")).stream()
                .flatMap(List::stream)
                .filter(scoped -> scoped.appliesTo().test(neighbor))
                .map(Scoped::rule)
                .toList();
    }

    private Scoped rule(String policy, int position, Node node) {
        node.allowOnly(List.of("name", "match", "unless", "set", "action"));
        String name = policy + "/" + node.get("name").optional(Text::printable).orElse(String.valueOf(position));
        List<Condition> conditions = conditions(node.get("match"), false);
        conditions.addAll(conditions(node.get("unless"), true));
        List<Effect> effects = effects(node.get("set").allowOnly(SET_KEYS));
        if (effects.isEmpty() && !node.get("action").isSet()) {
            throw node.error("the rule does nothing: it needs set or action");
        }
        Rule.Action action = node.get("action")
                .optional(text -> Text.choice(text, Rule.Action.class))
                .orElse(Rule.Action.CONTINUE);
        Node only = node.get("match.neighbor");
        List<String> included = only.list(this::neighbor);
        List<String> excluded = node.get("unless.neighbor").list(this::neighbor);
        return new Scoped(
                new Rule(name, conditions, effects, action),
                neighbor -> (!only.isSet() || included.contains(neighbor)) && !excluded.contains(neighbor));
    }

    private List<Condition> conditions(Node match, boolean negated) {
        match.allowOnly(
                Stream.concat(MATCH_KEYS.stream(), Stream.of("neighbor")).toList());
        List<Condition> conditions = new ArrayList<>();
        for (String key : MATCH_KEYS) {
            Node values = match.get(key);
            if (values.isSet()) {
                List<Condition> choices = key.equals("prefix")
                        ? List.of(new Condition.InPrefixList(new PrefixList(values.list(PrefixList.Range::parse))))
                        : values.list(text -> condition(key, text));
                conditions.add(new Condition.AnyOf(choices, negated));
            }
        }
        return conditions;
    }

    private Condition condition(String key, String text) {
        return switch (key) {
            case "prefix-list" -> new Condition.InPrefixList(named(text, prefixLists, "prefix list"));
            case "family" -> new Condition.OfFamily(Text.choice(text, Family.class));
            case "as-path" -> new Condition.PathMatches(PathPattern.parse(text));
            case "as-path-longer-than" -> new Condition.PathLongerThan((int) Text.number(text, 0, 65535));
            case "community" -> new Condition.HasCommunity(CommunityPattern.parse(text));
            case "from" -> new Condition.From(text.equals(Peer.LOCAL_NAME) ? text : neighbor(text));
            default -> {
                Check check = Text.choice(key, Tags.POLICY_CHECKS, Check::name);
                yield new Condition.HasVerdict(check, check.parse(text));
            }
        };
    }

    private static List<Effect> effects(Node set) {
        List<Effect> effects = new ArrayList<>();
        set.get("local-pref")
                .optional(text -> number(Attribute.LOCAL_PREF, text))
                .ifPresent(effects::add);
        set.get("med")
                .optional(text -> text.equalsIgnoreCase("none")
                        ? new Effect.Remove(Attribute.MULTI_EXIT_DISC)
                        : number(Attribute.MULTI_EXIT_DISC, text))
                .ifPresent(effects::add);
        for (NextHop nextHop : set.get("next-hop").list(text -> OwnRoutes.nextHop(Family.IPV4, text))) {
            Family.ALL.stream()
                    .filter(family -> nextHop.isSelf() || nextHop.address().family() == family)
                    .forEach(family -> effects.add(new Effect.SetNextHop(family, nextHop)));
        }
        set.get("prepend")
                .optional(text -> new Effect.Prepend((int) Text.number(text, 1, MAX_PREPENDS)))
                .ifPresent(effects::add);
        effects.addAll(
                set.get("remove-communities").list(text -> new Effect.RemoveCommunities(CommunityPattern.parse(text))));
        effects.addAll(set.get("add-communities").list(text -> new Effect.AddCommunity(Community.parse(text))));
        for (Check check : Tags.CHECKS) {
            set.get(check.name())
                    .optional(text -> new Effect.SetVerdict(check, check.parse(text)))
                    .ifPresent(effects::add);
        }
        return effects;
    }

    private static Effect number(Attribute attribute, String text) {
        return new Effect.SetNumber(attribute, (int) Text.number(text, 0, MAX_32));
    }

    private String neighbor(String name) {
        if (!neighbors.contains(name)) {
            throw Text.unknown("neighbor", name, neighbors);
        }
        return name;
    }

    private static <T> T named(String name, Map<String, T> known, String kind) {
        T found = known.get(name);
        if (found == null) {
            throw Text.unknown(kind, name, known.keySet());
        }
        return found;
    }
}
