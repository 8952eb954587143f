# yaml-language-server: $schema=../schemas/noc.schema.json
# A packet goes round the square, and turns back at every faulty link. One fault does no harm;
# between two it bounces for ever. routing=fault-tolerant gives the packet up instead.
# Try: weft noc model examples/repeated-diversion.noc.yaml
topology:
  kind: mesh
  size: [2, 2]
router:
  vcs: 1
faults: ['1,0>0,0', '1,1>0,1']
rules:
  # Along the row: at the start, unless south must come first, and after a step along the column.
  - when: >-
      working(if x = 0 then east else west) and
      (if injected then dx < 0 or (dx > 0 and dy >= 0) else heading = north or heading = south)
    go: if x = 0 then east else west
    drop-if-busy: x = 1 and heading = north
  # Along the column.
  - when: working(if y = 0 then north else south)
    go: if y = 0 then north else south
    drop-if-busy: y = 1 and (heading = east or heading = north)
  # Along the row after all.
  - go: if x = 0 then east else west
    drop-if-busy: x = 1 and (heading = east or heading = north)
