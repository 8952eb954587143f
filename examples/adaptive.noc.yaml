# yaml-language-server: $schema=../schemas/noc.schema.json
# With every shortest turn allowed, packets can block each other.
# 'weft noc repair' names turns to forbid, or channels to add.
# Try: weft noc verify examples/adaptive.noc.yaml
topology:
  kind: mesh
  size: [3, 3]
routing: minimal-adaptive
router:
  vcs: 1
  buffer: 2
