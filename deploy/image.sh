#!/usr/bin/env bash
# Builds the image NAME for Linux on ARCH, with no pull and no emulator.
set -euo pipefail
cd "$(dirname "$0")/.."

usage='usage: image.sh NAME ARCH'
name=${1:?$usage} arch=${2:?$usage}
context=bin/image/$arch

# Without BuildKit, Docker marks an image from scratch with its own architecture,
# whatever it is asked. The mark is one field of the saved image's configuration.
relabel() {
  local wrong config
  wrong=$(docker image inspect --format '{{.Id}}' "$name")
  saved=$(mktemp -d)
  trap 'rm -rf "$saved"' EXIT
  docker save "$name" | tar -C "$saved" -xf -
  config=$saved/$(sed -E 's/.*"Config":"([^"]+)".*/\1/' "$saved/manifest.json")
  sed -E -e "s/\"architecture\":\"[^\"]+\"/\"architecture\":\"$arch\"/" -e 's/,"variant":"[^"]+"//' "$config" >"$saved/edited"
  mv "$saved/edited" "$config"
  docker image rm "$wrong" >/dev/null
  tar -C "$saved" -cf - . | docker load
}

CGO_ENABLED=0 GOOS=linux GOARCH=$arch go build -trimpath -buildvcs=auto -o "$context/croupier" ./cmd/croupier
go run ./deploy/notices "linux/$arch" >"$context/THIRD_PARTY_NOTICES.txt"
if [[ ${DOCKER_BUILDKIT-} != 0 ]] && docker buildx version &>/dev/null; then
  docker build --platform "linux/$arch" --tag "$name" --file deploy/Dockerfile "$context"
else
  docker build --force-rm --tag "$name" --file deploy/Dockerfile "$context"
  [[ $(docker image inspect --format '{{.Architecture}}' "$name") == "$arch" ]] || relabel
fi
