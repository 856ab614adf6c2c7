package org.pathseal.bgpsec;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgpsec.ecdsa.Claim;
import org.pathseal.bgpsec.ecdsa.Verifier;

/** BGPsec validation (RFC 8205 section 5.2) against one set of router keys. */
public final class SignatureValidator implements Validator {
    public static final Check CHECK = new Check(
            2,
            "bgpsec",
            List.of("valid", "unsigned", "not-valid"),
            new Reason("bgpsec-not-valid", "a signature on its path is wrong, or its key is not in the RPKI"),
            null);

    /** The word for a route with signatures that have no verdict, either because it is deferred or for want of RPKI data. */
    public static final String UNVERIFIED = "unverified";

    private static final Scope SIGNED_ROUTES = new Scope() {
        @Override
        public boolean touches(Attributes attributes) {
            return attributes.has(Attribute.BGPSEC_PATH);
        }
    };

    private final KeyTable keys;
    private final Verifier verifier;

    /** A route with a supported block of signatures, and its place in the batch. */
    private record Signed(int index, SecurePath path, SecurePath.Block block, SignedOctets octets) {
        static @Nullable Signed of(int index, Announcement route) {
            SecurePath path = route.attributes().securePath();
            SecurePath.Block block = path == null ? null : path.supportedBlock();
            return path == null || block == null
                    ? null
                    : new Signed(
                            index,
                            path,
                            block,
                            SignedOctets.received(path, block, route.peer().localAsn(), route.prefix()));
        }
    }

    public SignatureValidator(KeyTable keys, Verifier verifier) {
        this.keys = keys;
        this.verifier = verifier;
    }

    /** The change from one set of keys to another, which touches only the routes that name a key that came or went. */
    public static Optional<Change> change(KeyTable before, KeyTable after, Verifier verifier) {
        if (before.equals(after)) {
            return Optional.empty();
        }
        if (before.isPartial() != after.isPartial()) {
            return Optional.of(new Change(new SignatureValidator(after, verifier), SIGNED_ROUTES));
        }
        KeyTable changed = before.minus(after).union(after.minus(before));
        Scope scope = new Scope() {
            @Override
            public boolean touches(Attributes attributes) {
                SecurePath path = attributes.securePath();
                SecurePath.Block block = path == null ? null : path.supportedBlock();
                return path != null
                        && block != null
                        && IntStream.range(0, path.hops().size())
                                .anyMatch(hop -> !changed.find(
                                                path.hops().get(hop).asn(),
                                                block.signatures().get(hop).ski())
                                        .isEmpty());
            }
        };
        return changed.size() == 0
                ? Optional.empty()
                : Optional.of(new Change(new SignatureValidator(after, verifier), scope));
    }

    /** The word for a route's verdict by any check. Only this one has a fourth word, which depends on the route as received. */
    public static String word(Check check, int verdicts, Attributes received) {
        Verdict verdict = check.in(verdicts);
        SecurePath path = check.equals(CHECK) && verdict == Verdict.UNKNOWN ? received.securePath() : null;
        return path != null && path.supportedBlock() != null ? UNVERIFIED : check.word(verdict);
    }

    /** The values are those of draft-sidrops-bgpsec-validation-signaling, not of RFC 8097. */
    public static StateTag state(int type) {
        return StateTag.opaque("bgpsec-state", CHECK, type, 1, 0, 2);
    }

    @Override
    public Check check() {
        return CHECK;
    }

    @Override
    public boolean isCryptographic() {
        return true;
    }

    @Override
    public boolean hasData() {
        return keys.size() > 0;
    }

    @Override
    public Verdict judge(Announcement route, Recorder recorder) {
        if (recorder.isOn()) {
            explain(route, recorder);
        }
        return judgeAll(List.of(route)).get(0);
    }

    /** Takes the newest hop of every route, then the next of those that held, so each stops at its first bad one. */
    @Override
    public List<Verdict> judgeAll(List<Announcement> routes) {
        List<Verdict> verdicts = new ArrayList<>(Collections.nCopies(routes.size(), Verdict.UNKNOWN));
        List<Signed> open = new ArrayList<>(routes.size());
        for (int i = 0; i < routes.size(); i++) {
            Optional.ofNullable(Signed.of(i, routes.get(i))).ifPresent(open::add);
        }
        for (int hop = 0; !open.isEmpty(); hop++) {
            boolean[] held = verifyHop(open, hop);
            List<Signed> further = new ArrayList<>(open.size());
            for (int i = 0; i < held.length; i++) {
                Signed route = open.get(i);
                if (!held[i] && !isUnknowable(route, hop)) {
                    verdicts.set(route.index(), Verdict.INVALID);
                } else if (hop + 1 < route.path().hops().size()) {
                    further.add(route);
                } else if (!keys.isPartial()
                        || IntStream.rangeClosed(0, hop).noneMatch(any -> isUnknowable(route, any))) {
                    verdicts.set(route.index(), Verdict.VALID);
                }
            }
            open = further;
        }
        return verdicts;
    }

    private boolean isUnknowable(Signed route, int hop) {
        return keys.isPartial() && keysOf(route, hop).isEmpty();
    }

    private boolean[] verifyHop(List<Signed> routes, int hop) {
        List<Claim> claims = new ArrayList<>(routes.size());
        IntArrayList claimants = new IntArrayList(routes.size());
        for (int i = 0; i < routes.size(); i++) {
            Signed route = routes.get(i);
            for (RouterKey key : keysOf(route, hop)) {
                claims.add(new Claim(
                        key.point(),
                        route.octets().digest(hop),
                        route.block().signatures().get(hop).value()));
                claimants.add(i);
            }
        }
        boolean[] results = verifier.verify(claims);
        boolean[] held = new boolean[routes.size()];
        for (int i = 0; i < results.length; i++) {
            held[claimants.getInt(i)] |= results[i];
        }
        return held;
    }

    private List<RouterKey> keysOf(Signed route, int hop) {
        return keys.find(
                route.path().hops().get(hop).asn(),
                route.block().signatures().get(hop).ski());
    }

    /** Unlike a verdict, this goes on past a bad signature. */
    private void explain(Announcement route, Recorder recorder) {
        Signed signed = Signed.of(0, route);
        if (signed == null) {
            boolean foreign = route.attributes().has(Attribute.BGPSEC_PATH);
            recorder.note(
                    CHECK.name(), foreign ? "its signatures are of no suite that we support" : "it has no signatures");
            return;
        }
        List<SecurePath.Hop> hops = signed.path().hops();
        for (int hop = 0; hop < hops.size(); hop++) {
            String failure = keysOf(signed, hop).isEmpty() ? "no such key in the RPKI" : "signature does not verify";
            int target = hop == 0 ? route.peer().localAsn() : hops.get(hop - 1).asn();
            Verdict verdict = isUnknowable(signed, hop)
                    ? Verdict.UNKNOWN
                    : verifyHop(List.of(signed), hop)[0] ? Verdict.VALID : Verdict.INVALID;
            String finding = switch (verdict) {
                case VALID -> "signature verifies";
                case UNKNOWN -> "it is verified once an RPKI source has data";
                case INVALID -> failure;
            };
            recorder.note(
                    CHECK.name(),
                    describe(hops.get(hop), target, signed.block().signatures().get(hop)) + ": " + finding,
                    new Recorder.Hop(hops.get(hop).asn(), target, verdict));
        }
    }

    private static String describe(SecurePath.Hop hop, int target, SecurePath.Signature signature) {
        return Asn.format(hop.asn()) + " to " + Asn.format(target)
                + (hop.pCount() == 1 ? "" : ", pCount " + hop.pCount())
                + (hop.isConfederation() ? ", confederation" : "") + ", SKI "
                + HexFormat.of().withUpperCase().formatHex(signature.ski());
    }
}
