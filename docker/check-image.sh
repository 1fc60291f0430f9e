#!/usr/bin/env bash
# Builds the real Dockerfile with buildah, and runs both programs from the image.
# It needs Linux and root, but no Docker engine and no registry: a stand-in made
# of the installed Go toolchain takes the builder image's place.
set -euo pipefail
cd "$(dirname "$0")/.."

work=$(mktemp -d)
export STORAGE_DRIVER=vfs BUILDAH_ISOLATION=chroot
buildah() { command buildah --root "$work/storage" --runroot "$work/run" "$@"; }
fail() { echo "check-image: $*" >&2; exit 1; }
stop_sandbox() {
  [ -n "${sandbox:-}" ] && kill -TERM -- "-$sandbox" 2>/dev/null || return 0
  # The whole group, since buildah tidies up after its shell has gone.
  for _ in {1..100}; do
    kill -0 -- "-$sandbox" 2>/dev/null || break
    sleep 0.1
  done
}
trap 'stop_sandbox; rm -rf "$work"' EXIT

# The stand-in: a shell, the certificates, and the toolchain mounted at build time.
root=$work/builder
mkdir -p "$root"/{tmp,usr/local/go}
for file in /bin/sh /etc/ssl/certs/ca-certificates.crt $(ldd /bin/sh | grep -o '/[^ ]*'); do
  install -D "$file" "$root$file"
done
builder=$(buildah from scratch)
buildah copy -q "$builder" "$root" /
buildah config --env PATH=/usr/local/go/bin --env GOMODCACHE=/modules --env GOCACHE=/cache --env GOPROXY=off "$builder"
buildah commit -q --rm "$builder" localhost/builder >/dev/null

go mod download
buildah build -q --pull-never --format docker --build-arg BUILDER=localhost/builder --build-arg VERSION=check \
  -v "$(go env GOROOT):/usr/local/go:ro" -v "$(go env GOMODCACHE):/modules:ro" -v "$(go env GOCACHE):/cache" \
  -f docker/Dockerfile -t localhost/paysandbox . >/dev/null

config=$(buildah inspect --type image --format \
  '{{with .Docker.Config}}{{.User}} {{.Healthcheck.Test}} {{.Volumes}} {{.Cmd}} {{.Env}}{{end}}' localhost/paysandbox)
for wanted in '65532:65532 [CMD sandbox ready] map[/data:{}] [sandbox]' SANDBOX_LISTEN=0.0.0.0:8642; do
  [[ $config == *"$wanted"* ]] || fail "the image's config lacks $wanted: $config"
done

container=$(buildah from --pull-never localhost/paysandbox)
run() { buildah run "$container" -- "$@"; }
[ "$(run sandbox version)" = "sandbox check" ] || fail "the version is not stamped"

# All interfaces, as the image has it, but on a free port. Its own process group
# lets it be stopped together with buildah.
set -m
run sandbox --listen 0.0.0.0:0 --data /data --token check-image-token --quiet >"$work/log" 2>&1 </dev/null &
sandbox=$!
set +m
until url=$(grep -om1 'http://127.0.0.1:[0-9]*' "$work/log"); do
  kill -0 "$sandbox" 2>/dev/null || fail "the sandbox stopped: $(cat "$work/log")"
  sleep 0.1
done
run sandbox ready --listen "0.0.0.0:${url##*:}"
run conformance run --demo --sandbox "$url" --token check-image-token --report junit:/reports/junit.xml | tail -n 2
echo "The image works, and is $(buildah images --format '{{.Size}}' localhost/paysandbox | xargs)."
