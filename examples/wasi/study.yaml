# The waits at a single till, from a WebAssembly module. First build it here:
#   GOOS=wasip1 GOARCH=wasm go build -o model.wasm .
name: till
seed: 1

params:
  load: 0.5
  customers: 200

sweep:
  load: [0.5, 0.7]

model:
  kind: wasm
  module: model.wasm

precision:
  metrics: [wait]
  relative: 5%
