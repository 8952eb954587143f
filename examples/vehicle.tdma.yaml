# yaml-language-server: $schema=../schemas/tdma.schema.json
# Twelve flows of a driver-assistance chip on a 4×4 mesh.
# Router Rxy is in column x and row y.
# Try: weft tdma optimise examples/vehicle.tdma.yaml --integer
routers: [R00, R10, R20, R30, R01, R11, R21, R31, R02, R12, R22, R32, R03, R13, R23, R33]
hop-time: 1
buffer: 2

flows:
  front: { from: front-camera, to: stereo, route: [R00, R10, R11, R21], latency: 16, interval: 12 }
  rear: { from: rear-camera, to: stereo, route: [R01, R11, R21], latency: 16, interval: 12 }
  echo: { from: radar, to: tracker, route: [R10, R11, R12, R22], latency: 20, interval: 24 }
  cloud: { from: lidar, to: mapper, route: [R02, R12, R22, R32], latency: 14, interval: 12 }
  motion: { from: gyro, to: steering, route: [R03, R13, R12, R22, R23], latency: 12, interval: 24 }
  depth: { from: disparity, to: planner, route: [R20, R21, R22, R23, R33], latency: 24, interval: 24 }
  route: { from: navigator, to: display, route: [R30, R31, R21, R11, R01], latency: 40, interval: 48 }
  speed: { from: wheels, to: cruise, route: [R31, R21, R22, R12], latency: 10, interval: 24 }
  brake: { from: guard, to: brakes, route: [R32, R22, R12, R02], latency: 8, interval: 48 }
  voice: { from: microphone, to: speech, route: [R33, R23, R22, R21, R20], latency: 30, interval: 24 }
  log: { from: monitor, to: flash, route: [R13, R12, R11, R10, R00], latency: 48, interval: 16 }
  fix: { from: gnss, to: locator, route: [R23, R22, R21, R31, R30], latency: 36, interval: 48 }

cores:
  front-camera:
    start: { wait: [0, 12], next: frame }
    frame: { send: front, packets: 8, next: frame }
  rear-camera:
    start: { wait: [0, 12], next: frame }
    frame: { send: rear, packets: 8, next: frame }
  radar:
    start: { wait: [5, 30], next: sweep }
    sweep: { send: echo, packets: 4, next: rest }
    rest: { wait: [10, 14], next: sweep }
  lidar:
    start: { wait: [0, 40], next: scan }
    scan: { send: cloud, packets: 16, next: scan }
  gyro:
    sample: { send: motion, next: sample }
  disparity:
    start: { wait: [20, 26], next: emit }
    emit: { send: depth, packets: 2, next: emit }
  navigator:
    idle:
      - { wait: [48, 96], next: idle }
      - { send: route, packets: 3, next: idle }
  wheels:
    sample: { send: speed, next: sample }
  guard:
    watch: { wait: [0, inf], next: alarm }
    alarm: { send: brake, next: watch }
  microphone:
    start: { wait: [0, 24], next: stream }
    stream: { send: voice, next: stream }
  monitor:
    report: { send: log, packets: 2, next: report }
  gnss:
    locate: { send: fix, next: locate }

  stereo:
    left: { receive: front, next: right }
    right: { receive: rear, next: left }
  tracker:
    collect: { receive: echo, packets: 4, next: match }
    match: { wait: [2, 9], next: collect }
  mapper: { run: { receive: cloud, next: run } }
  steering: { run: { receive: motion, next: run } }
  planner: { run: { receive: depth, next: run } }
  display: { run: { receive: route, next: run } }
  cruise: { run: { receive: speed, next: run } }
  brakes: { run: { receive: brake, next: run } }
  speech: { run: { receive: voice, next: run } }
  flash: { run: { receive: log, next: run } }
  locator: { run: { receive: fix, next: run } }
