# yaml-language-server: $schema=../schemas/noc.schema.json
# Node 1,1 turns a packet for 0,1 back south when the way west is busy. At 1,0 its only way on is west,
# so with that link faulty it has no route. With --packets first-abstract that goes unseen.
# Try: weft noc model examples/hidden-failure.noc.yaml 'faults=["1,0>0,0"]'
topology:
  kind: mesh
  size: [2, 2]
router:
  vcs: 1
  selection: order
rules:
  # Node 1,1, from the south: west, or else back.
  - { when: x = 1 and heading = north, go: west, drop-if-busy: true, continue: true }
  - { when: x = 1 and heading = north, go: south, drop-if-busy: true }
  # Node 1,0, from the north: a packet for 0,1 has been diverted already, so it is not diverted again.
  - { when: x = 1 and heading = south and dy > 0, go: west }
  # Anywhere else: west and south first, and north in place of a faulty link west.
  - { when: dx < 0 and working(west), go: west }
  - { when: dx < 0, go: north }
  - { when: dy < 0, go: south }
  - { when: dx > 0, go: east }
  - { go: north }
