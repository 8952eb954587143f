# yaml-language-server: $schema=../schemas/noc.schema.json
# A plain mesh under uniform traffic.
# Try a sweep with --vary routing=xy,odd-even,escape-vc.
topology:
  kind: mesh
  size: [8, 8]
routing: xy
router:
  vcs: 4
  buffer: 8
traffic:
  pattern: uniform
  rate: 0.3
  packet: 4
