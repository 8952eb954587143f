# yaml-language-server: $schema=../schemas/noc.schema.json
# The fault-tolerant routing survives any one faulty link, at the price of a few drops.
# Try: weft noc model examples/single-fault.noc.yaml --faults 1
topology:
  kind: mesh
  size: [2, 2]
routing: fault-tolerant
router:
  vcs: 1
