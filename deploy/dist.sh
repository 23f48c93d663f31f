#!/usr/bin/env bash
# Replaces the archives in dist/ with one for each OS/ARCH given, and their checksums.
set -euo pipefail
cd "$(dirname "$0")/.."

if (($# == 0)); then
  echo "name a platform or more, such as linux/amd64" >&2
  exit 2
fi

stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT
mkdir "$stage/dist"

archive() {
  local os=${1%/*} arch=${1#*/} version name
  # deploy/wheel builds with the same flags, and so shares the cache.
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath -buildvcs=true -ldflags '-s -w' -o "$stage/build/" ./cmd/croupier
  # Go stamps the Git tag or commit. Reading it back keeps the archive's name and `croupier version` alike.
  version=$(go version -m "$stage"/build/* | awk '$1 == "mod" { print $3 }')
  name=croupier-${version/(devel)/devel}-$os-$arch
  mv "$stage/build" "$stage/$name"
  cp -R README.md CONTRIBUTING.md docs "$stage/$name"
  # The lessons run the examples. Git lists them without any simulator that was built here.
  git ls-files examples | tar -cf - -T - | tar -C "$stage/$name" -xf -
  go run ./deploy/notices "$1" >"$stage/$name/THIRD_PARTY_NOTICES.txt"
  if [[ $os == windows ]]; then
    (cd "$stage" && zip -qr "dist/$name.zip" "$name")
  else
    tar -C "$stage" -czf "$stage/dist/$name.tar.gz" "$name"
  fi
}

for platform; do
  archive "$platform"
done
(cd "$stage/dist" && shasum -a 256 croupier-* | tee SHA256SUMS)
mkdir -p dist
rm -f dist/croupier-*.tar.gz dist/croupier-*.zip
mv "$stage"/dist/* dist
