package org.pathseal.daemon;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.pathseal.aspa.Aspa;
import org.pathseal.aspa.AspaTable;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.Relation;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.input.Text;
import org.pathseal.rov.Vrp;
import org.pathseal.rov.VrpTable;
import org.pathseal.rtr.data.RpkiData;
import org.pathseal.testing.Wire;

/** A speaker as the RFCs describe it: every route is filtered and compared afresh for every member. */
final class NaiveExchange {
    static final int MEMBERS = 8;
    private static final int PREFIXES = 10;

    record Member(String name, IpAddress address, int asn, int routerId, Relation relation, boolean addPath) {}

    private record Key(Member from, int prefix, int pathId) {}

    /** An AS of 0 is nobody. */
    private record Sent(
            Key key,
            int serial,
            List<Integer> path,
            int med,
            int barredAsn,
            int onlyAsn,
            int prependedAsn,
            IpAddress nextHop) {
        int origin() {
            return path.get(path.size() - 1);
        }
    }

    private record Policy(
            String rov,
            boolean dropsAspa,
            String mode,
            boolean prefersOrigin1,
            boolean refusesPrefix0,
            boolean marks) {}

    final List<Member> members = new ArrayList<>();
    private final Random random;
    private final Map<Key, Sent> routes = new HashMap<>();
    private final Map<Member, Policy> policies = new HashMap<>();
    private final Map<Integer, Integer> originByPrefix = new HashMap<>();
    private final Map<Integer, Integer> providerByCustomer = new HashMap<>();
    private int serial;

    NaiveExchange(Random random) {
        this.random = random;
        List<Relation> others = List.of(Relation.CUSTOMER, Relation.PEER, Relation.SIBLING);
        for (int i = 0; i < MEMBERS; i++) {
            // Several members share an AS, so that MED counts and communities name more than one session.
            Relation relation = i < 6 ? Relation.RS_CLIENT : others.get(random.nextInt(3));
            members.add(new Member(
                    "m" + i,
                    IpAddress.parse("192.0.2." + (10 + i)),
                    anyAsn(),
                    1 + random.nextInt(6),
                    relation,
                    random.nextInt(4) == 0));
            policies.put(members.get(i), new Policy("accept", false, "tag", false, false, false));
        }
    }

    private int anyAsn() {
        return 101 + random.nextInt(4);
    }

    private static String prefix(int number) {
        return "10." + number + ".0.0/16";
    }

    private Key anyKey(Member from) {
        return new Key(from, random.nextInt(PREFIXES), from.addPath() ? random.nextInt(2) : 0);
    }

    private static String nlri(Key key) {
        return (key.from().addPath() ? "%08x".formatted(key.pathId()) : "") + Wire.prefix(prefix(key.prefix()));
    }

    byte[] announce(Member from) {
        List<Integer> path = Stream.concat(
                        Stream.of(from.asn()),
                        random.ints(random.nextInt(5) == 0 ? 2 : 1, 1, 3).boxed())
                .toList();
        int med = random.nextInt(3);
        int barred = random.nextInt(3) == 0 ? anyAsn() : 0;
        int only = random.nextInt(6) == 0 ? anyAsn() : 0;
        int prepended = random.nextInt(3) == 0 ? anyAsn() : 0;
        List<Member> sameAs =
                members.stream().filter(member -> member.asn() == from.asn()).toList();
        IpAddress nextHop = (random.nextInt(4) == 0 ? sameAs.get(random.nextInt(sameAs.size())) : from).address();
        StringBuilder nlri = new StringBuilder();
        serial++;
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            Key key = anyKey(from);
            routes.put(key, new Sent(key, serial, path, med, barred, only, prepended, nextHop));
            nlri.append(nlri(key));
        }
        String large = (barred == 0 ? "" : "0000fbf4 00000000 %08x".formatted(barred))
                + (only == 0 ? "" : "0000fbf4 00000000 00000000 0000fbf4 00000001 %08x".formatted(only))
                + (prepended == 0 ? "" : "0000fbf4 00000066 %08x".formatted(prepended));
        return Wire.update(
                "",
                Wire.ORIGIN_IGP
                        + Wire.asPath(path.stream().mapToInt(asn -> asn).toArray())
                        + Wire.nextHop(nextHop.toString())
                        + "800404 %08x c00804 0001%04x".formatted(med, serial)
                        + (large.isEmpty() ? "" : Wire.attribute(0xc0, 32, large)),
                nlri.toString());
    }

    byte[] withdraw(Member from) {
        Key key = anyKey(from);
        routes.remove(key);
        return Wire.update(nlri(key), "", "");
    }

    void lose(Member member) {
        routes.keySet().removeIf(key -> key.from().equals(member));
    }

    RpkiData changeRpki() {
        originByPrefix.compute(
                random.nextInt(PREFIXES), (prefix, old) -> random.nextInt(4) == 0 ? null : 1 + random.nextInt(2));
        providerByCustomer.compute(1 + random.nextInt(2), (customer, old) -> random.nextBoolean() ? null : anyAsn());
        return new RpkiData(
                VrpTable.of(originByPrefix.entrySet().stream()
                        .map(roa -> new Vrp(Prefix.parse(prefix(roa.getKey())), 16, roa.getValue()))
                        .toList()),
                AspaTable.of(providerByCustomer.entrySet().stream()
                        .map(aspa -> new Aspa(aspa.getKey(), List.of(aspa.getValue())))
                        .toList()),
                KeyTable.EMPTY);
    }

    void changePolicies() {
        Policy policy = new Policy(
                List.of("accept", "deprefer", "drop").get(random.nextInt(3)),
                random.nextInt(3) == 0,
                List.of("tag", "drop", "prioritize").get(random.nextInt(3)),
                random.nextBoolean(),
                random.nextBoolean(),
                random.nextBoolean());
        members.stream().filter(member -> random.nextBoolean()).forEach(member -> policies.put(member, policy));
    }

    String configuration() {
        StringBuilder text = new StringBuilder("""
                router { asn = 64500, id = 0.0.0.1 }
                policies {
                  prefer = [{ match.as-path = "* 1", set.local-pref = 200 }]
                  refuse = [{ match.prefix = "10.0.0.0/16", action = reject }]
                  mark = [{ match.rov = valid, set.add-communities = "2:2" }]
                }
                """);
        policies.forEach((member, policy) -> text.append("""
                neighbors.%s {
                  address = %s, asn = %s, relation = %s
                  import { rov = %s, aspa = %s, policy = [%s] }
                  export { mode = %s, policy = [%s%s] }
                }
                """.formatted(
                        member.name(),
                        member.address(),
                        member.asn(),
                        Text.label(member.relation()),
                        policy.rov(),
                        policy.dropsAspa() ? "drop" : "accept",
                        policy.prefersOrigin1() ? "prefer" : "",
                        policy.mode(),
                        policy.refusesPrefix0() ? "refuse," : "",
                        policy.marks() ? "mark" : "")));
        return text.toString();
    }

    List<String> viewOf(Member to) {
        List<String> view = new ArrayList<>();
        for (int prefix = policies.get(to).refusesPrefix0() ? 1 : 0; prefix < PREFIXES; prefix++) {
            int wanted = prefix;
            List<Sent> offered = new ArrayList<>(routes.values());
            offered.removeIf(route -> route.key().prefix() != wanted || !isAccepted(route));
            offered.removeIf(route -> policies.get(to).mode().equals("drop") && rov(route) == 2);
            // A route server chooses among the routes that a client may have. Any other speaker chooses first.
            if (to.relation() == Relation.RS_CLIENT || to.addPath()) {
                offered.removeIf(route -> !mayGo(route, to));
            }
            if (policies.get(to).mode().equals("prioritize")) {
                keepLowest(offered, this::rov);
            }
            if (!to.addPath()) {
                decide(offered);
            }
            offered.removeIf(route -> !mayGo(route, to));
            offered.forEach(route -> view.add(describe(route, to)));
        }
        Collections.sort(view);
        return view;
    }

    /** 0 is valid, 1 not found and 2 invalid. */
    private int rov(Sent route) {
        Integer allowed = originByPrefix.get(route.key().prefix());
        return allowed == null ? 1 : allowed == route.origin() ? 0 : 2;
    }

    private boolean isAspaInvalid(Sent route) {
        // With at most three ASes and no record for a member's, a path that may descend is never invalid.
        List<Integer> hops = route.path().stream().distinct().toList();
        return route.key().from().relation() != Relation.SIBLING
                && IntStream.range(1, hops.size())
                        .anyMatch(i -> !providerByCustomer
                                .getOrDefault(hops.get(i), hops.get(i - 1))
                                .equals(hops.get(i - 1)));
    }

    private boolean isAccepted(Sent route) {
        Policy policy = policies.get(route.key().from());
        return !(policy.rov().equals("drop") && rov(route) == 2) && !(policy.dropsAspa() && isAspaInvalid(route));
    }

    private boolean mayGo(Sent route, Member to) {
        Relation from = route.key().from().relation();
        boolean named = route.barredAsn() != to.asn() && (route.onlyAsn() == 0 || route.onlyAsn() == to.asn());
        return !route.key().from().equals(to)
                && (to.relation() != Relation.RS_CLIENT || named)
                && (to.relation() != Relation.PEER || from == Relation.CUSTOMER || from == Relation.SIBLING)
                && !(to.relation() == Relation.RS_CLIENT && route.nextHop().equals(to.address()));
    }

    private void decide(List<Sent> routesLeft) {
        keepLowest(routesLeft, route -> {
            Policy policy = policies.get(route.key().from());
            return policy.rov().equals("deprefer") && rov(route) == 2
                    ? 0
                    : policy.prefersOrigin1() && route.origin() == 1 ? -200 : -100;
        });
        keepLowest(routesLeft, route -> route.path().size());
        List<Sent> compared = List.copyOf(routesLeft);
        routesLeft.removeIf(m ->
                compared.stream().anyMatch(n -> n.path().get(0).equals(m.path().get(0)) && n.med() < m.med()));
        keepLowest(routesLeft, route -> route.key().from().routerId());
        keepLowest(routesLeft, route -> members.indexOf(route.key().from()));
        keepLowest(routesLeft, route -> route.key().pathId());
    }

    private static void keepLowest(List<Sent> routesLeft, ToIntFunction<Sent> rank) {
        int lowest = routesLeft.stream().mapToInt(rank).min().orElse(0);
        routesLeft.removeIf(route -> rank.applyAsInt(route) > lowest);
    }

    private String describe(Sent route, Member to) {
        boolean transparent = to.relation() == Relation.RS_CLIENT;
        List<String> large = new ArrayList<>();
        if (!transparent && route.barredAsn() != 0) {
            large.add("64500:0:" + route.barredAsn());
        }
        if (!transparent && route.onlyAsn() != 0) {
            large.addAll(List.of("64500:0:0", "64500:1:" + route.onlyAsn()));
        }
        if (!transparent && route.prependedAsn() != 0) {
            large.add("64500:102:" + route.prependedAsn());
        }
        return prefix(route.key().prefix()) + (transparent ? " " : " 64500 ")
                + (route.path().get(0) + " ").repeat(transparent && route.prependedAsn() == to.asn() ? 2 : 0)
                + route.path().stream().map(String::valueOf).collect(Collectors.joining(" "))
                + " via " + (transparent ? route.nextHop() : "192.0.2.1")
                + " [1:" + route.serial() + (policies.get(to).marks() && rov(route) == 0 ? ", 2:2]" : "]") + large;
    }
}
