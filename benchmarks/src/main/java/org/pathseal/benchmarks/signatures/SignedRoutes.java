package org.pathseal.benchmarks.signatures;

import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.pathseal.bgp.values.Attribute;
import org.pathseal.bgp.values.Attributes;
import org.pathseal.bgp.values.Family;
import org.pathseal.bgp.values.IpAddress;
import org.pathseal.bgp.values.NextHop;
import org.pathseal.bgp.values.Prefix;
import org.pathseal.bgp.values.SecurePath;
import org.pathseal.bgp.wire.Dialect;
import org.pathseal.bgp.wire.Messages;
import org.pathseal.bgp.wire.Nlri;
import org.pathseal.bgp.wire.UpdateTemplate;
import org.pathseal.bgpsec.RouterKey;
import org.pathseal.bgpsec.SigningKey;
import org.pathseal.input.Json;

/** Routes of four hops: one first-hop key, two of 50 transit keys, and one of 1,000 origin keys. */
final class SignedRoutes {
    static final int SERVER_ASN = 64500;
    static final int SENDER_ASN = 100_000;
    static final int HOPS = 4;
    private static final int TRANSIT_KEYS = 50;
    private static final int ORIGIN_KEYS = 1000;

    /** Key number i signs for the sender's AS plus i. */
    final List<SigningKey> keys = Stream.generate(SigningKey::generate)
            .limit(1 + TRANSIT_KEYS + ORIGIN_KEYS)
            .toList();

    /** The keys of a route's hops, from the origin on. */
    static int[] signers(int route) {
        SplittableRandom random = new SplittableRandom(route);
        int transit = random.nextInt(TRANSIT_KEYS);
        int other = (transit + 1 + random.nextInt(TRANSIT_KEYS - 1)) % TRANSIT_KEYS;
        return new int[] {1 + TRANSIT_KEYS + random.nextInt(ORIGIN_KEYS), 1 + transit, 1 + other, 0};
    }

    byte[] update(int route, IpAddress nextHop) {
        Prefix prefix = Prefix.of(IpAddress.v4((11 << 24) + (route << 8)), 24);
        int[] signers = signers(route);
        SecurePath path = SecurePath.UNSTARTED;
        for (int hop = 0; hop < HOPS; hop++) {
            int target = hop + 1 < HOPS ? SENDER_ASN + signers[hop + 1] : SERVER_ASN;
            path = keys.get(signers[hop])
                    .extend(path, SecurePath.Hop.of(SENDER_ASN + signers[hop], 1, false), target, prefix);
        }
        return update(prefix, path, nextHop);
    }

    static byte[] update(Prefix prefix, SecurePath path, IpAddress nextHop) {
        Attributes attributes =
                Attributes.OWN.withNextHop(NextHop.of(nextHop)).with(Attribute.BGPSEC_PATH, path.toBytes());
        Dialect signed = new Dialect(Family.ALL, true, Set.of(), Family.ALL, false, Messages.MAX_LENGTH);
        return UpdateTemplate.announcing(Family.IPV4, attributes, signed).encode(List.of(Nlri.of(prefix)));
    }

    /** The keys as rpki-client exports them. */
    static String export(List<RouterKey> published) {
        List<Json> records = published.stream()
                .map(key -> Json.object()
                        .put("asn", key.asn())
                        .put("ski", HexFormat.of().formatHex(key.ski()))
                        .put("pubkey", Base64.getEncoder().encodeToString(key.spki())))
                .toList();
        return Json.object().put("bgpsec_keys", records).toString();
    }
}
