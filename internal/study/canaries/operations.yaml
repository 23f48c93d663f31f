# fingerprint: none the first release has none of these keys
# fingerprint: 1b81bbee0e0ed81e
model:
  kind: queueing
  warmup: 3
  horizon: 40
  observe: [2.1, 30]
  resources:
    nurse: {every: 4.9, values: [2, 1, 3]}
    bed: 3
    stock: {capacity: 6, initial: 4, consumed: true}
  sources:
    - to: [{if: size > 1.5, to: ward}, {to: desk}]
      class: walk
      rate: {every: 2.1, values: [0.6, 2.5, 0, 1]}
      attributes: {size: {dist: gamma, shape: 2, scale: 0.5}}
    - {to: desk, class: urgent, priority: 1, population: 3, rate: {at: [0, 7], values: [0.1, 0.3]}}
    - {to: depot, class: van, rate: 0.4}
  stations:
    desk:
      servers: {at: [0, 3.5, 5.6], values: [2, 0, 1], period: 7}
      at_shift_end: interrupt
      discipline: preemptive
      capacity: 4
      when_full: displace
      balk: desk.queue / 8
      patience: 2 + size
      service: {dist: exponential, mean: 0.4 + size / 4}
      set: {size: size + 1, priority: 2, class: seen}
      next: {fork: [lab, lab, scan], wait_for: 2, cancel: true, timeout: 1.4, retries: 1, backoff: 0.7, then: {ward: 0.3}}
    lab:
      servers: {every: 2.8, values: [3, 1]}
      breakdowns: {after: {dist: exponential, mean: 6}, repair: 0.7}
      service: {dist: uniform, min: 0.1, max: 0.9}
    scan: {needs: {nurse: 1}, service: 0.7}
    ward: {servers: 2, needs: {nurse: 1}, take: {bed: 1, stock: 1}, service: 0.35 * (1 + bed.free), next: rest}
    rest: {servers: inf, give: {bed: 1}, service: {dist: exponential, mean: 1 + t / 40}}
    depot: {give: {stock: 2}, service: 0.3}
  measures: {prompt: wait < 0.5 and not lost, work: size * response}
replications: 4
