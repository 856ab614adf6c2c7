package org.pathseal.rpki.objects;

/** Whether overclaiming costs a certificate everything (RFC 6487) or only the excess (RFC 8360). */
public enum CertificatePolicy {
    STRICT("1.3.6.1.5.5.7.14.2", "1.3.6.1.5.5.7.1.7", "1.3.6.1.5.5.7.1.8"),
    RECONSIDERED("1.3.6.1.5.5.7.14.3", "1.3.6.1.5.5.7.1.28", "1.3.6.1.5.5.7.1.29");

    public final String oid;
    public final String addressExtension;
    public final String asExtension;

    CertificatePolicy(String oid, String addressExtension, String asExtension) {
        this.oid = oid;
        this.addressExtension = addressExtension;
        this.asExtension = asExtension;
    }
}
