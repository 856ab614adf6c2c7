#!/bin/sh
# Signs each NAME.zone here, and sets up NSD to serve them behind an Unbound that validates them and refuses all else.
# It needs ldnsutils. Then: nsd -d -c nsd.conf & unbound -d -c unbound.conf
set -eu
cat >nsd.conf <<END
server:
  ip-address: 127.0.0.1@5300
  username: ""
  zonesdir: "$PWD"
  database: ""
  pidfile: ""
  zonelistfile: "nsd.zones"
  xfrdfile: "nsd.state"
remote-control:
  control-enable: no
END
cat >unbound.conf <<END
server:
  interface: 127.0.0.1
  username: ""
  chroot: ""
  pidfile: ""
  directory: "$PWD"
  use-syslog: no
  do-not-query-localhost: no
  local-zone: "." refuse
END
for file in *.zone; do
  zone=${file%.zone}.
  key=$(ldns-keygen -k -a ECDSAP256SHA256 "$zone")
  ldns-signzone -o "$zone" "$file" "$key"
  printf 'zone:\n  name: %s\n  zonefile: %s.signed\n' "$zone" "$file" >>nsd.conf
  printf 'server:\n  trust-anchor-file: %s.ds\n  local-zone: %s transparent\n' "$key" "$zone" >>unbound.conf
  printf 'stub-zone:\n  name: %s\n  stub-addr: 127.0.0.1@5300\n' "$zone" >>unbound.conf
done
