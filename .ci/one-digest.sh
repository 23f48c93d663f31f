#!/usr/bin/env bash
# Runs studies on every kind of kernel and build, and fails unless each study
# has one digest.
set -euo pipefail
shopt -s inherit_errexit
cd "$(dirname "$0")/.."
unset CROUPIER_CPU

# Not a multiple of any vector's length, so that the kernels' tails run too.
replications=5003
variants=(default avx2 go v3-purego arm64)

bin=$(mktemp -d)
trap 'rm -rf "$bin"' EXIT

# With the flags of a release, whose builds then share the cache.
build() { CGO_ENABLED=0 go build -trimpath -o "$bin/$1" "${@:2}" ./cmd/croupier; }
build default
# One build for both, since each costs a whole compilation. At v3 the compiler may fuse the Go kernels too.
GOAMD64=v3 build v3-purego -tags purego
GOARCH=arm64 build arm64

# croupier VARIANT ARGUMENT...
croupier() {
  case $1 in
    avx2 | go) CROUPIER_CPU=$1 "$bin/default" "${@:2}" ;;
    arm64) qemu-aarch64 "$bin/arm64" "${@:2}" ;;
    *) "$bin/$1" "${@:2}" ;;
  esac
}

failed=0

# compare STUDY FLAG...
compare() {
  local variant digest digests=()
  for variant in "${variants[@]}"; do
    digest=$(croupier "$variant" run "$@" --format json | grep -oE 'sha256:[0-9a-f]{64}' | paste -sd ' ')
    digests+=("$digest")
  done
  if [[ $(printf '%s\n' "${digests[@]}" | sort -u) == "$digest" ]]; then
    echo "ok   $1 $digest"
  else
    echo "FAIL $1"
    paste <(printf '     %s\n' "${variants[@]}") <(printf '%s\n' "${digests[@]}")
    failed=1
  fi
}

for study in examples/*.yaml; do
  # A race chooses its own counts.
  if grep -q 'within:' "$study"; then
    compare "$study"
  # A queueing replication is thousands of draws, and slow under emulation.
  elif grep -q 'kind: queueing' "$study"; then
    compare "$study" --replications 11
  # These are slow too, but an ode steps up to 64 together: three blocks and a tail.
  elif grep -qE 'kind: (states|events|ode)' "$study"; then
    compare "$study" --replications 203
  else
    compare "$study" --replications "$replications"
  fi
done
for study in .ci/*.yaml; do
  compare "$study"
done
exit "$failed"
