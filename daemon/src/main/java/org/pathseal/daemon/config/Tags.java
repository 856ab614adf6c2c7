package org.pathseal.daemon.config;

import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.pathseal.aspa.PathValidator;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.CommunityPattern;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.session.SessionSettings;
import org.pathseal.bgp.values.Community;
import org.pathseal.bgp.values.Router;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.drafts.dns.DnsValidator;
import org.pathseal.input.BadInputException;
import org.pathseal.input.Text;
import org.pathseal.rov.OriginValidator;

/** The state communities, with the code points that the configuration gives them. */
public record Tags(List<StateTag> all) {
    public static final List<Check> CHECKS =
            List.of(OriginValidator.CHECK, PathValidator.CHECK, SignatureValidator.CHECK);

    /** With the one that has no state community, and runs only if it is set up. */
    public static final List<Check> POLICY_CHECKS =
            Stream.concat(CHECKS.stream(), Stream.of(DnsValidator.CHECK)).toList();

    static Tags read(Node codePoints, Router router) {
        Set<Integer> taken =
                new HashSet<>(Set.of(OriginValidator.ORIGIN_STATE.of(0).first() >>> 16));
        Function<String, Integer> type = text -> {
            String digits = text.toLowerCase(Locale.ROOT).replaceAll("0x|[\\s:]", "");
            if (!digits.matches("[0-9a-f]{4}")) {
                throw new BadInputException(Text.quote(text) + " is not a type and subtype such as \"c001\"");
            }
            if (!taken.add(HexFormat.fromHexDigits(digits))) {
                throw new BadInputException("another state community has the code point " + digits);
            }
            return HexFormat.fromHexDigits(digits);
        };
        return new Tags(List.of(
                OriginValidator.ORIGIN_STATE,
                PathValidator.state(codePoints.get("aspa-state").as(type)),
                SignatureValidator.state(codePoints.get("bgpsec-state").as(type)),
                OriginValidator.validatorState(codePoints.get("validator-state").as(type), router.publicAsn()),
                OriginValidator.largeState(codePoints.get("large-state").number(2, 0xffffffffL), router.publicAsn())));
    }

    /** One for each check, laid out as in RFC 8097. */
    public List<StateTag> standard() {
        return all.stream().filter(StateTag::standard).toList();
    }

    /** The large communities in which exchanges report a route's RPKI state, its IRR state and why it is rejected. */
    static List<CommunityPattern> informational(Router router) {
        return IntStream.of(1000, 1001, 1101)
                .mapToObj(function -> new CommunityPattern(
                        Community.large(router.publicAsn(), function, 0), Community.large(-1, -1, 0)))
                .toList();
    }

    /** The named tags as a neighbour sets them. The large one starts with its AS, and not with ours. */
    List<StateTag> believed(Node names, int neighborAsn) {
        return choose(names, all).stream()
                .map(tag -> {
                    Community example = tag.form().value();
                    if (example.kind() != Community.Kind.LARGE) {
                        return tag;
                    }
                    if (neighborAsn == SessionSettings.ANY_EXTERNAL_AS) {
                        throw names.error("large starts with the neighbor's AS, so it needs an asn other than any");
                    }
                    return OriginValidator.largeState(example.second(), neighborAsn);
                })
                .toList();
    }

    /** In our order and not the file's, so that two lists of the same names are equal. */
    static List<StateTag> choose(Node names, List<StateTag> choices) {
        List<StateTag> chosen = names.items().stream()
                .filter(name -> !name.text().equalsIgnoreCase("none"))
                .map(name -> name.as(text -> Text.choice(text, choices, StateTag::name)))
                .toList();
        return choices.stream().filter(chosen::contains).toList();
    }
}
