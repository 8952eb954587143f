# yaml-language-server: $schema=../schemas/noc.schema.json
# A custom topology, routed by a table.
# Without the table it would be routed up-down.
topology:
  kind: custom
  links:
    - cpu<>hub
    - gpu<>hub
    - cpu<>gpu
    - { link: hub<>dram, delay: 3 }
    - hub<>io
table: table-routes.csv
traffic:
  rate: 0.2
  packet: 1
  replies: { packet: 4 }
