#!/usr/bin/env bash
# Builds the released commit from Git history, once, and prints the folder that
# holds its source and bin/croupier.
set -euo pipefail
cd "$(dirname "$0")/.."

commit=b2b497c6785fe74869c35ba488f31ff6f78838ed
cache=${XDG_CACHE_HOME:-$HOME/.cache}/croupier-released
folder=$cache/$commit-$(go env GOVERSION GOOS GOARCH | paste -sd- -)

if [[ ! -x $folder/bin/croupier ]]; then
  if ! git cat-file -e "$commit^{commit}" 2>/dev/null; then
    echo "the released commit $commit is not in this checkout's history:" \
      "run 'git fetch --unshallow' in a shallow clone, or clone the whole repository" >&2
    exit 1
  fi
  # Built aside and then renamed, so that an interrupted build is never taken for a whole one.
  mkdir -p "$cache"
  stage=$(mktemp -d "$cache/stage.XXXXXX")
  trap 'rm -rf "$stage"' EXIT
  mkdir "$stage/${folder##*/}"
  git archive "$commit" | tar -x -C "$stage/${folder##*/}"
  # The flags of `make build`, so that the two share Go's cache.
  CGO_ENABLED=0 go build -C "$stage/${folder##*/}" -trimpath -buildvcs=false -o bin/croupier ./cmd/croupier
  # Another checkout may have built it meanwhile.
  mv "$stage/${folder##*/}" "$cache" || [[ -x $folder/bin/croupier ]]
fi
echo "$folder"
