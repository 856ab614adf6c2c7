package org.pathseal.bgpsec;

import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.pathseal.bgp.policy.Announcement;
import org.pathseal.bgp.policy.Check;
import org.pathseal.bgp.policy.Reason;
import org.pathseal.bgp.policy.Recorder;
import org.pathseal.bgp.policy.StateTag;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgp.policy.Verdict;
import org.pathseal.bgp.values.Asn;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.SecurePath;

/** BGPsec validation (RFC 8205 section 5.2) against one set of router keys. */
public final class SignatureValidator implements Validator {
    public static final Check CHECK = new Check(
            2,
            "bgpsec",
            List.of("valid", "unsigned", "not-valid"),
            new Reason("bgpsec-not-valid", "a signature on its path is wrong, or its key is not in the RPKI"),
            null);

    private final KeyTable keys;

    public SignatureValidator(KeyTable keys) {
        this.keys = keys;
    }

    /** The change from one set of keys to another, which touches only the routes that name a key that came or went. */
    public static Optional<Change> change(KeyTable before, KeyTable after) {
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
        return changed.size() == 0 ? Optional.empty() : Optional.of(new Change(new SignatureValidator(after), scope));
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
        SecurePath path = route.attributes().securePath();
        SecurePath.Block block = path == null ? null : path.supportedBlock();
        if (path == null || block == null) {
            recorder.note(
                    CHECK.name(),
                    path == null ? "it has no signatures" : "its signatures are of no suite that we support");
            return Verdict.UNKNOWN;
        }
        SignedOctets octets = SignedOctets.received(path, block, route.peer().localAsn(), route.prefix());
        Verdict verdict = Verdict.VALID;
        for (int hop = 0; hop < path.hops().size() && (verdict == Verdict.VALID || recorder.isOn()); hop++) {
            SecurePath.Signature signature = block.signatures().get(hop);
            List<RouterKey> candidates = keys.find(path.hops().get(hop).asn(), signature.ski());
            byte[] digest = octets.digest(hop);
            boolean good = candidates.stream()
                    .flatMap(key -> key.point().stream())
                    .anyMatch(key -> P256.verify(key, digest, signature.value()));
            verdict = good ? verdict : Verdict.INVALID;
            if (recorder.isOn()) {
                int target = hop == 0
                        ? route.peer().localAsn()
                        : path.hops().get(hop - 1).asn();
                String outcome = good
                        ? "signature verifies"
                        : candidates.isEmpty() ? "no such key in the RPKI" : "signature does not verify";
                recorder.note(CHECK.name(), describe(path.hops().get(hop), target, signature) + ": " + outcome);
            }
        }
        return verdict;
    }

    private static String describe(SecurePath.Hop hop, int target, SecurePath.Signature signature) {
        return Asn.format(hop.asn()) + " to " + Asn.format(target)
                + (hop.pCount() == 1 ? "" : ", pCount " + hop.pCount())
                + (hop.isConfederation() ? ", confederation" : "") + ", SKI "
                + HexFormat.of().withUpperCase().formatHex(signature.ski());
    }
}
