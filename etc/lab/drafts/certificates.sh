#!/bin/sh
# Makes an soBGP anchor, and the certificates of AS64504 below it.
set -eu
pathseal sobgp create entity --asn 64496 --out root
pathseal sobgp create entity --asn 64504 --issuer root --out member
pathseal sobgp create as-policy --entity member --transit 64500 --out member.as
pathseal sobgp create prefix-policy --entity member --authority root --out member.prefixes 198.51.100.0/24
