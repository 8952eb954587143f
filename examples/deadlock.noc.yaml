# yaml-language-server: $schema=../schemas/noc.schema.json
# With one virtual channel, packets on a ring end up waiting for each other.
# router.vcs=2 mends it.
topology:
  kind: ring
  size: 6
  one-way: true
router:
  vcs: 1
  buffer: 2
traffic:
  rate: 0.15
