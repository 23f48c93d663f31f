# fingerprint: 0dfd3be9aea438dd
# fingerprint: 8ac5fa26692c215f steps end on switches, fallen stocks keep their digits, decimal times tie
model:
  kind: ode
  horizon: 12
  inputs:
    decay: {dist: uniform, min: 0.2, max: 0.6}
  stocks:
    level: {initial: 10, rate: "where(t % 4 < 1, 1, 0) - decay * level"}
    seed: {initial: 1, rate: (t - 6) * 3 * decay * seed}
    count: {initial: 0, rate: 0}
    tank: {initial: 1, rate: "decay * t / 4 - where(tank > 0, 1, 0)"}
  events:
    - when: level <= 2
      set: {level: 10}
    - every: 0.7
      set: {count: count + level}
replications: 4
