# yaml-language-server: $schema=../schemas/noc.schema.json
# An application's own flows, in MB/s, on links that carry 1600 MB/s.
# The energy figures are placeholders.
topology:
  kind: mesh
  size: [3, 3]
traffic:
  application: radar-flows.csv
  link-bandwidth: 1600
  placement:
    adc: [0, 0]
    window: [1, 0]
    range-fft: [2, 0]
    memory: [1, 1]
    doppler-fft: [2, 1]
    detect: [2, 2]
    track: [1, 2]
    host: [0, 2]
  packet: [{ flits: 1, weight: 1 }, { flits: 4, weight: 3 }]
energy:
  buffer-write: 1.1
  buffer-read: 0.9
  crossbar: 1.4
  link: 2.0
  allocation: 0.1
  router-cycle: 0.5
