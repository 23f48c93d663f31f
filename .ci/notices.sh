#!/usr/bin/env bash
# Checks that the file NOTICES has a notice for Go, and for each module that BINARY says it holds.
set -euo pipefail

usage='usage: notices.sh BINARY NOTICES'
binary=${1:?$usage} notices=${2:?$usage}
modules=$(go version -m "$binary" | awk '$1 == "dep" { print $2, $3 }')
while read -r work; do
  if ! grep -qF "==== $work: " "$notices"; then
    echo "$notices has no notice for $work" >&2
    exit 1
  fi
done <<<"Go"$'\n'"$modules"
