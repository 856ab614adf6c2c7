package org.pathseal.bgpsec.ecdsa;

/** That this DER signature is the key's, over this SHA-256 digest. */
public record Claim(PublicPoint key, byte[] digest, byte[] signature) {}
