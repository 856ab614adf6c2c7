package org.pathseal.drafts.sobgp;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.drafts.common.Cursor;
import org.pathseal.input.Json;

/** An ASPolicycert, or a PrefixPolicycert with the Authcerts inside it. */
final class PolicyCertificate extends Certificate {
    static final int PREFIX = 14;

    /** The draft prints the prefix TLV's type both ways. */
    private static final int PREFIX_AS_MISPRINTED = 13;

    private static final int MAX_AUTHCERTS = 16;
    private static final int MAX_PREFIXES = 128;

    private final Kind kind;
    private final int asn;
    private final long serial;
    private final List<Proof> proofs = new ArrayList<>();
    private final List<Prefix> prefixes;

    PolicyCertificate(byte[] encoded) {
        super(encoded);
        PolicyBody body = new PolicyBody(encoded);
        Cursor.require(
                body.kind == PolicyBody.PREFIX_POLICY || body.kind == PolicyBody.AS_POLICY,
                "it is of an unknown kind, or an Authcert outside a PrefixPolicycert");
        this.kind = body.kind == PolicyBody.AS_POLICY ? Kind.AS_POLICY : Kind.PREFIX_POLICY;
        this.asn = body.number(1);
        this.serial = Integer.toUnsignedLong(body.number(2));
        proofs.add(body.proof());
        List<byte[]> authcerts = kind == Kind.AS_POLICY ? List.of() : body.all(4, Cursor::rest);
        Cursor.require(
                kind == Kind.AS_POLICY || (!authcerts.isEmpty() && authcerts.size() <= MAX_AUTHCERTS),
                "a PrefixPolicycert needs from 1 to " + MAX_AUTHCERTS + " Authcerts");
        this.prefixes = authcerts.stream()
                .flatMap(authcert -> addAuthcert(new PolicyBody(authcert)).stream())
                .distinct()
                .sorted()
                .toList();
        Cursor.require(
                prefixes.size() <= MAX_PREFIXES, "a PrefixPolicycert has more than " + MAX_PREFIXES + " prefixes");
        addDetails(body, Json.object());
    }

    /** These are checked at once but not kept, since they take far more room than their encoding. */
    private Json addDetails(PolicyBody body, Json details) {
        if (kind == Kind.AS_POLICY) {
            Stream.of(7, 8).forEach(type -> body.all(type, list -> list.all(Cursor::i64)));
            return details.put("transit", neighbors(body, 4)).put("non_transit", neighbors(body, 5));
        }
        body.all(5, in -> readPolicy(in, details));
        return details;
    }

    private static List<Long> neighbors(PolicyBody body, int type) {
        return body
                .all(type, in -> {
                    PolicyBody.family(in);
                    return in.all(Cursor::i32);
                })
                .stream()
                .flatMap(List::stream)
                .distinct()
                .map(Integer::toUnsignedLong)
                .toList();
    }

    private List<Prefix> addAuthcert(PolicyBody authcert) {
        Cursor.require(
                authcert.kind == PolicyBody.AUTHCERT
                        && authcert.all(2, Cursor::i32).contains(asn),
                "an Authcert does not authorise the policy's origin");
        authcert.number(3);
        List<Prefix> listed = Stream.of(PREFIX, PREFIX_AS_MISPRINTED)
                .flatMap(type -> authcert
                        .all(type, in -> {
                            Family family = PolicyBody.family(in);
                            return in.all(nlri -> nlri.prefix(family));
                        })
                        .stream())
                .flatMap(List::stream)
                .toList();
        Cursor.require(!listed.isEmpty(), "an Authcert has no prefix");
        proofs.add(authcert.proof());
        return listed;
    }

    private static Json readPolicy(Cursor in, Json details) {
        int options = in.u16();
        Map<Integer, List<Long>> ases = Map.of(1, new ArrayList<>(), 2, new ArrayList<>());
        while (in.hasMore()) {
            int type = in.u16();
            List<Long> list = ases.get(type);
            if (list != null) {
                list.add(Integer.toUnsignedLong(in.i32()));
            } else {
                Cursor.require(type == 3, "a policy has the unknown type " + type);
                details.put("max_length", in.u8());
            }
        }
        return details.put("check_path", (options & 0x8000) != 0)
                .put("check_second_hop", (options & 0x4000) != 0)
                .put("required_asns", ases.get(1))
                .put("one_of_asns", ases.get(2));
    }

    /** Of those with the same subject, the one with the highest serial number counts. */
    String subject() {
        return kind + " " + asn + " " + prefixes;
    }

    @Override
    public Kind kind() {
        return kind;
    }

    @Override
    public int asn() {
        return asn;
    }

    @Override
    long serial() {
        return serial;
    }

    @Override
    List<Proof> proofs() {
        return proofs;
    }

    @Override
    List<Prefix> prefixes() {
        return prefixes;
    }

    @Override
    public Json describe() {
        return addDetails(new PolicyBody(encoded), super.describe());
    }
}
