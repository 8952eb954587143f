# yaml-language-server: $schema=../schemas/noc.schema.json
# Packets find their way around a dead link,
# and around another that fails for a while.
topology:
  kind: mesh
  size: [5, 5]
routing: fault-tolerant
faults:
  - '2,2>3,2'
  - { link: '1,3>1,4', from: 5000, until: 8000 }
traffic:
  rate: 0.1
