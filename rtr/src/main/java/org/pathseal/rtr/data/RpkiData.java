package org.pathseal.rtr.data;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.pathseal.aspa.AspaTable;
import org.pathseal.aspa.PathValidator;
import org.pathseal.bgp.policy.Validator;
import org.pathseal.bgpsec.KeyTable;
import org.pathseal.bgpsec.SignatureValidator;
import org.pathseal.bgpsec.ecdsa.Verifier;
import org.pathseal.input.internal.Plural;
import org.pathseal.rov.BlackholeValidator;
import org.pathseal.rov.OriginValidator;
import org.pathseal.rov.PublicOriginValidator;
import org.pathseal.rov.VrpTable;

/** VRPs, ASPAs and router keys that belong together. It is immutable, so it changes whole or not at all. */
public record RpkiData(VrpTable vrps, AspaTable aspas, KeyTable keys) {
    public static final RpkiData EMPTY = new RpkiData(VrpTable.EMPTY, AspaTable.EMPTY, KeyTable.EMPTY);
    /** What stands before any source has delivered. Unlike an empty RPKI, it does not make a signature fail for want of a key. */
    public static final RpkiData NONE = new RpkiData(VrpTable.EMPTY, AspaTable.EMPTY, KeyTable.EMPTY.asPartial());

    /** The most records that one file or one transfer may have: twenty times the global RPKI of 2025. */
    public static final int MAX_RECORDS = 16_000_000;

    /** A row of the widest columns, with the room that they need to grow. */
    public static final int HEAP_FOR_A_VRP = 48;

    /** For whatever is held as objects in a collection, without its providers or key. */
    public static final int HEAP_FOR_A_RECORD = 200;

    public RpkiData union(RpkiData other) {
        return new RpkiData(vrps.union(other.vrps), aspas.union(other.aspas), keys.union(other.keys));
    }

    public int size() {
        return vrps.size() + aspas.size() + keys.size();
    }

    public List<Validator> validators(Verifier verifier) {
        return List.of(
                new OriginValidator(vrps),
                new PathValidator(aspas),
                new SignatureValidator(keys, verifier),
                new PublicOriginValidator(vrps),
                new BlackholeValidator(vrps));
    }

    /** What a speaker needs to move from the earlier data to this. It is empty if nothing differs. */
    public List<Validator.Change> changesSince(RpkiData before, Verifier verifier) {
        Optional<Validator.Change> origins = OriginValidator.change(before.vrps, vrps);
        return Stream.of(
                        origins,
                        origins.map(change -> PublicOriginValidator.following(change, vrps)),
                        origins.map(change -> BlackholeValidator.following(change, vrps)),
                        PathValidator.change(before.aspas, aspas),
                        SignatureValidator.change(before.keys, keys, verifier))
                .flatMap(Optional::stream)
                .toList();
    }

    @Override
    public String toString() {
        return Plural.of(vrps.size(), "VRP") + ", " + Plural.of(aspas.size(), "ASPA") + ", "
                + Plural.of(keys.size(), "router key");
    }
}
