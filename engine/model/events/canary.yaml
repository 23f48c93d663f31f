# fingerprint: ca7576d32f5b85ba
model:
  kind: events
  warmup: 2.1
  horizon: 21
  stop: spent > 150
  observe: [0, 7]
  inputs:
    load: {dist: uniform, min: 2, max: 4}
  variables: {stock: {dist: poisson, mean: 9}, ordered: 0, spent: 0, last: 0}
  let: {short: "max(-stock, 0)"}
  events:
    demand: {rate: load, draw: {size: {dist: geometric, p: 0.6}}, set: {stock: stock - size}}
    spoil: {if: stock > 0, rate: 0.05 * stock, draw: {lost: {dist: uniform, min: 0, max: stock}}, set: {stock: stock - floor(lost / 2)}}
    review: {every: 0.7, from: 0, if: stock < 5 and not ordered, set: {ordered: 12 - stock, last: t}}
    deliver: {if: ordered, after: {dist: gamma, shape: 2, scale: ordered / 20}, set: {stock: stock + ordered, spent: spent + ordered, ordered: 0}}
    rush: {when: short > 3, set: {stock: stock + 2, spent: spent + 9}}
    audit: {at: 2.1, set: {spent: spent + stock}}
  measures: {owed: short}
replications: 8
