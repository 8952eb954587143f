# yaml-language-server: $schema=../schemas/noc.schema.json
# This routing survives any one faulty link, but not any two.
# Try: weft noc verify examples/two-faults.noc.yaml --faults 2
topology:
  kind: mesh
  size: [3, 3]
routing: fault-tolerant
