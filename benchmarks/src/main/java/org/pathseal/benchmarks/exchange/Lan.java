package org.pathseal.benchmarks.exchange;

import org.pathseal.bgp.values.IpAddress;

/** The addresses and numbers of the benchmark's exchange. The two ends of its link are network namespaces of our own. */
final class Lan {
    static final int SERVER_ASN = 64500;
    static final String SERVER = "10.99.0.1";
    static final String CACHE = "10.99.0.2";
    static final int BGP_PORT = 179;
    static final int RTR_PORT = 3323;

    private Lan() {}

    static int memberAsn(int member) {
        return 200_000 + member;
    }

    static int routerId(int member) {
        return 10 << 24 | 99 << 16 | (1 + member / 250) << 8 | (1 + member % 250);
    }

    static IpAddress memberAddress(int member, boolean v6) {
        return v6 ? IpAddress.parse("fd00:99::1:0").plus(member) : IpAddress.v4(routerId(member));
    }

    static String server(boolean v6) {
        return v6 ? "fd00:99::1" : SERVER;
    }
}
