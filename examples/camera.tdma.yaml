# yaml-language-server: $schema=../schemas/tdma.schema.json
# A camera and a host share a router on their way to a codec.
# With the override flows.video.latency=11 it fails.
# Try: weft tdma verify examples/camera.tdma.yaml
routers: [R1, R2]
hop-time: 1 # a router moves one packet at a time, and takes this long
buffer: 2 # packets per input port

flows:
  video: { from: camera, to: codec, route: [R1, R2], latency: 30, interval: 20 }
  control: { from: host, to: codec, route: [R2], latency: 40, interval: 40 }

cores: # the first state is initial; a list of actions is a free choice
  camera:
    start: { wait: [0, 10], next: frame }
    frame: { send: video, packets: 4, next: frame }
  host:
    poll: { send: control, packets: 1, next: poll }
  codec:
    decode: { receive: video, packets: 2, next: obey }
    obey: { receive: control, packets: 1, next: decode }

slots: # `weft tdma optimise` writes these
  R1:
    period: 10
    table:
      - { at: 0, length: 1, flow: video }
  R2:
    period: 10
    table:
      - { at: 1, length: 1, flow: video }
      - { at: 2, length: 1, flow: control }
