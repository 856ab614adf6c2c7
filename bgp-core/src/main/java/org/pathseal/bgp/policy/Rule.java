package org.pathseal.bgp.policy;

import java.util.List;
import org.pathseal.input.Text;

/** If all conditions hold, the effects apply and the action says what comes next. */
public record Rule(String name, List<Condition> conditions, List<Effect> effects, Action action) {
    /** Whether later rules are tried, and if not, the outcome. */
    public enum Action {
        CONTINUE,
        ACCEPT,
        REJECT
    }

    /** Tries the rules in order. A route that none rejects is accepted. */
    static void run(List<Rule> rules, Draft route, Recorder recorder, String topic) {
        for (int i = 0; i < rules.size(); i++) {
            Rule rule = rules.get(i);
            if (!rule.matches(route)) {
                continue;
            }
            rule.effects.forEach(effect -> effect.applyTo(route));
            if (recorder.isOn()) {
                recorder.note(
                        topic,
                        "rule " + rule.name + " matches: " + (rule.effects.isEmpty() ? "" : "set, ")
                                + Text.label(rule.action));
            }
            if (rule.action != Action.CONTINUE) {
                route.reject(rule.action == Action.REJECT ? Reason.rule(rule.name) : null);
                return;
            }
        }
    }

    static boolean dependOnPrefix(List<Rule> rules) {
        return rules.stream().flatMap(rule -> rule.conditions.stream()).anyMatch(Condition::dependsOnPrefix);
    }

    private boolean matches(Draft route) {
        for (Condition condition : conditions) {
            if (!condition.holds(route)) {
                return false;
            }
        }
        return true;
    }
}
