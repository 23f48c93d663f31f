# Your own simulator, as a sandboxed WebAssembly module that ships with the study.
#
# Write a program that loops: it reads a line of JSON from standard input,
#   {"replication": 0, "seed": 123, "seed64": 456, "params": {"load": 0.8}}
# seeds its generator from it, and prints and flushes one line of metrics,
#   {"wait": 3.2}
# Build it for WASI preview 1, beside this file, with one of:
#   GOOS=wasip1 GOARCH=wasm go build -o model.wasm .
#   clang --target=wasm32-wasip1 -O2 -o model.wasm model.c
#   rustc --target wasm32-wasip1 -O -o model.wasm model.rs
# Then run it with: croupier run FILE
name: my-module
seed: 1

# Each request carries these.
params:
  load: 0.8

model:
  kind: wasm
  module: model.wasm
  # The most memory for one instance. Each thread has an instance.
  memory: 256 MiB
  # The most time for one replication.
  timeout: 1m

# The metrics are the keys of the first replication that succeeds.
replications: 1000
