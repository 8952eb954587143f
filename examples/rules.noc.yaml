# yaml-language-server: $schema=../schemas/noc.schema.json
# Routing rules of your own: go south first, then by any shortest way.
topology:
  kind: mesh
  size: [6, 6]
rules:
  - { when: dy < 0, go: south }
  - { when: dx > 0, go: east, continue: true }
  - { when: dx < 0, go: west, continue: true }
  - { when: dy > 0, go: north }
traffic:
  pattern: hotspot
  hotspots: ['4,4']
  hotspot-fraction: 0.1
  rate: 0.1
