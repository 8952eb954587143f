# yaml-language-server: $schema=../schemas/noc.schema.json
# XY cannot get around a dead router and two dead links. A table can.
# Try: weft noc repair examples/damaged.noc.yaml
topology:
  kind: mesh
  size: [6, 6]
routing: xy
failed-routers: ['2,3']
faults: ['3,1<>4,1', '4,4>4,5']
