#!/usr/bin/env bash
# Builds the examples that bring their own simulator, and fails unless each has
# one digest, here and through a stock coordinator with two workers, and that
# digest is the golden one.
#
#   own-simulators.sh [BINARY]    (default: bin/croupier)
set -euo pipefail
shopt -s inherit_errexit
croupier=$(realpath "${1:-$(dirname "$0")/../bin/croupier}")
cd "$(dirname "$0")/../examples"
unset "${!CROUPIER_@}"
# The system's Python is the one that sees Debian's SimPy.
system_first=/usr/bin:$PATH

(cd c && cc -O2 -Wall -Wextra -Werror -o ruin ruin.c)
# With the flags of `make build` and `make test`, whose builds then share the cache.
(cd wasi && GOOS=wasip1 GOARCH=wasm go build -trimpath -o model.wasm .)
(cd gomodel && CGO_ENABLED=0 go build -trimpath -o gomodel .)
PATH=$system_first

# shellcheck source=.ci/processes.sh
source ../.ci/processes.sh

# digest COMMAND... prints the digest of a run that ends well, with no audit failed.
digest() {
  local result
  result=$(timeout --foreground 300 "$@" --format json)
  if grep not_reproducible -A1 <<<"$result" >&2; then
    return 1
  fi
  grep -oP '"digest": *"\Ksha256:[0-9a-f]{64}' <<<"$result"
}

"$croupier" coordinator --listen 127.0.0.1:0 2>"$scratch/coordinator.log" &
address=$(logged "$scratch/coordinator.log" 'msg=listening .*?address=\K\S+')

# SimPy's example has none: its numbers depend on the C library's log and Python's sum.
declare -A golden=(
  [c]=sha256:30e40725fbbbd7924ced86e6dd8a4d31a34f9b7c4e6ec6d4dd48ec7af60908bf
  [wasi]=sha256:697ead3c3739a194ce0245d6ac8a3bfa3c0cad04ab88c7af6535f1f503546647
  [gomodel]=sha256:4143de2427dafae94df778b615db07f55d979aee8214760aeefc4c169d317720
)

# compare FOLDER BINARY WORKER_FLAG...
compare() {
  local name here there workers=()
  here=$(digest "$2" run "$1/study.yaml")
  if [[ $here != "${golden[$1]:-$here}" ]]; then
    echo "FAIL $1: $here, and the golden digest is ${golden[$1]}"
    return 1
  fi
  for name in "$1-a" "$1-b"; do
    "$2" worker --coordinator "$address" --threads 1 --name "$name" "${@:3}" 2>"$scratch/$name.log" &
    workers+=($!)
    logged "$scratch/$name.log" 'joined a coordinator' >/dev/null
  done
  there=$(digest "$2" submit "$1/study.yaml" --coordinator "$address")
  kill "${workers[@]}"
  wait "${workers[@]}"
  if [[ $here != "$there" ]]; then
    echo "FAIL $1: $here here, and $there on two workers"
    return 1
  fi
  echo "ok   $1 $here"
}

compare simpy "$croupier" --allow-commands
compare c "$croupier" --allow-commands
compare plant "$croupier" --allow-commands
compare wasi "$croupier"
compare gomodel gomodel/gomodel
