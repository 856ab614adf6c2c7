package org.pathseal.benchmarks.exchange;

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

    static int memberAddress(int member) {
        return 10 << 24 | 99 << 16 | (1 + member / 250) << 8 | (1 + member % 250);
    }

    static String memberHost(int member) {
        int address = memberAddress(member);
        return "10.99." + (address >> 8 & 0xff) + "." + (address & 0xff);
    }
}
