#!/usr/bin/env bash
# Usage: scripts/dist.sh VERSION
# PLATFORMS narrows the builds, for example to "linux/amd64".
set -euo pipefail
cd "$(dirname "$0")/.."

version=${1:?give the version}
platforms=${PLATFORMS:-linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64 windows/arm64}
if [[ $platforms == *windows* ]] && ! command -v zip >/dev/null; then
  echo "The Windows archives need zip, which is not on the PATH." >&2
  exit 1
fi

rm -rf dist
for platform in $platforms; do
  os=${platform%/*} arch=${platform#*/}
  name=paysandbox_${version}_${os}_${arch}
  echo "$name"
  CGO_ENABLED=0 GOOS=$os GOARCH=$arch go build -trimpath \
    -ldflags "-s -w -X paysandbox/internal/lib/version.stamped=$version" -o "dist/$name/" ./cmd/...
  cp -R README.md docs "dist/$name/"
  if [ "$os" = windows ]; then
    (cd dist && zip -qr "$name.zip" "$name")
  else
    tar -C dist -czf "dist/$name.tar.gz" "$name"
  fi
  rm -r "dist/$name"
done

cd dist
if command -v sha256sum >/dev/null; then
  sha256sum paysandbox_* >SHA256SUMS
else
  shasum -a 256 paysandbox_* >SHA256SUMS
fi
