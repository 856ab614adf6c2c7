package org.pathseal.rpki.objects;

/** The object identifiers of the RPKI. */
public final class Oids {
    public static final String SHA_256 = "2.16.840.1.101.3.4.2.1";
    public static final String RSA = "1.2.840.113549.1.1.1";
    public static final String SHA_256_WITH_RSA = "1.2.840.113549.1.1.11";
    public static final String COMMON_NAME = "2.5.4.3";
    static final String SERIAL_NUMBER = "2.5.4.5";

    public static final String SUBJECT_KEY = "2.5.29.14";
    public static final String KEY_USAGE = "2.5.29.15";
    public static final String BASIC_CONSTRAINTS = "2.5.29.19";
    public static final String CRL_NUMBER = "2.5.29.20";
    public static final String CRL_POINTS = "2.5.29.31";
    public static final String POLICIES = "2.5.29.32";
    public static final String AUTHORITY_KEY = "2.5.29.35";
    public static final String EXTENDED_KEY_USAGE = "2.5.29.37";
    public static final String AUTHORITY_ACCESS = "1.3.6.1.5.5.7.1.1";
    public static final String SUBJECT_ACCESS = "1.3.6.1.5.5.7.1.11";
    public static final String BGPSEC_ROUTER = "1.3.6.1.5.5.7.3.30";

    public static final String CA_ISSUERS = "1.3.6.1.5.5.7.48.2";
    public static final String CA_REPOSITORY = "1.3.6.1.5.5.7.48.5";
    public static final String MANIFEST_ACCESS = "1.3.6.1.5.5.7.48.10";
    public static final String SIGNED_OBJECT = "1.3.6.1.5.5.7.48.11";
    public static final String NOTIFY = "1.3.6.1.5.5.7.48.13";

    public static final String SIGNED_DATA = "1.2.840.113549.1.7.2";
    public static final String CONTENT_TYPE = "1.2.840.113549.1.9.3";
    public static final String MESSAGE_DIGEST = "1.2.840.113549.1.9.4";
    public static final String SIGNING_TIME = "1.2.840.113549.1.9.5";
    static final String BINARY_SIGNING_TIME = "1.2.840.113549.1.9.16.2.46";

    public static final String ROA = "1.2.840.113549.1.9.16.1.24";
    public static final String MANIFEST = "1.2.840.113549.1.9.16.1.26";
    public static final String ASPA = "1.2.840.113549.1.9.16.1.49";
    public static final String TAK = "1.2.840.113549.1.9.16.1.50";

    private Oids() {}
}
