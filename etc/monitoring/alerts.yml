# Prometheus alert rules. They expect the scrape job to be named pathseal.
groups:
  - name: pathseal
    rules:
      - alert: PathsealDown
        expr: up{job="pathseal"} == 0
        for: 1m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} does not answer" }
      - alert: PathsealManySessionsDown
        expr: sum by (instance) (pathseal_neighbor_up) < 0.8 * sum by (instance) (pathseal_neighbor_up offset 15m)
        for: 2m
        labels: { severity: critical }
        annotations: { summary: "A fifth of the sessions on {{ $labels.instance }} have gone down" }
      - alert: PathsealSessionDown
        expr: pathseal_neighbor_up == 0 and pathseal_neighbor_establishments > 0
        for: 10m
        labels: { severity: info }
        annotations: { summary: "The session {{ $labels.neighbor }} is down" }
      - alert: PathsealSessionFlapping
        expr: delta(pathseal_neighbor_establishments[30m]) > 4
        labels: { severity: warning }
        annotations: { summary: "The session {{ $labels.neighbor }} keeps coming and going" }
      - alert: PathsealNearPrefixLimit
        expr: pathseal_neighbor_prefix_limit_used > 0.9 * pathseal_neighbor_prefix_limit
        for: 5m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.neighbor }} is close to its {{ $labels.family }} prefix limit" }
      - alert: PathsealMostRoutesRejected
        expr: pathseal_neighbor_routes_accepted < 0.5 * pathseal_neighbor_routes_received and pathseal_neighbor_routes_received >= 10
        for: 15m
        labels: { severity: warning }
        annotations: { summary: "Most routes of {{ $labels.neighbor }} are rejected" }
      - alert: PathsealMemberLagging
        expr: pathseal_neighbor_lagging == 1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.neighbor }} reads too slowly to keep up" }
      - alert: PathsealIrrListStale
        expr: pathseal_neighbor_irr_stale_files > 0
        for: 6h
        labels: { severity: warning }
        annotations: { summary: "An IRR file of {{ $labels.neighbor }} is empty or broken" }
      - alert: PathsealCacheDown
        expr: max by (instance) (pathseal_rpki_cache_up) == 0
        for: 10m
        labels: { severity: critical }
        annotations: { summary: "No RPKI cache of {{ $labels.instance }} is in sync" }
      - alert: PathsealCacheOld
        expr: min by (instance) (pathseal_rpki_cache_age_seconds) > 5400
        labels: { severity: warning }
        annotations: { summary: "The RPKI data of {{ $labels.instance }} is over 90 minutes old" }
      - alert: PathsealFileOld
        expr: pathseal_rpki_file_age_seconds > 86400 or pathseal_rpki_file_up == 0
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.file }} on {{ $labels.instance }} is over a day old, or cannot be read" }
      - alert: PathsealTrustAnchorDown
        expr: pathseal_rpki_anchor_up == 0
        for: 30m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} cannot validate the trust anchor {{ $labels.anchor }}" }
      - alert: PathsealVrpsLost
        expr: pathseal_rpki_vrps < 0.8 * (pathseal_rpki_vrps offset 1h)
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "A fifth of the VRPs on {{ $labels.instance }} have gone" }
      - alert: PathsealExportsHeld
        expr: pathseal_exports_held == 1
        for: 5m
        labels: { severity: critical }
        annotations: { summary: "{{ $labels.instance }} sends new sessions nothing" }
      - alert: PathsealPipelineSlow
        expr: histogram_quantile(0.99, rate(pathseal_pipeline_latency_seconds_bucket[5m])) > 1
        for: 10m
        labels: { severity: warning }
        annotations: { summary: "UPDATEs wait over a second on {{ $labels.instance }}" }
      - alert: PathsealFault
        expr: increase(pathseal_faults_total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: "A fault in Pathseal cost a route or a session; see the log of {{ $labels.instance }}" }
      - alert: PathsealBmpDown
        expr: pathseal_bmp_up == 0
        for: 15m
        labels: { severity: info }
        annotations: { summary: "The BMP station {{ $labels.station }} is not connected" }
      - alert: PathsealMrtLost
        expr: pathseal_mrt_failing == 1 or increase(pathseal_mrt_records_lost_total[15m]) > 0
        labels: { severity: warning }
        annotations: { summary: "{{ $labels.instance }} cannot write all of its MRT files" }
