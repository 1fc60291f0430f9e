#!/usr/bin/env bash
# Holds OpenAPI files to Redocly's validator: those given, or else all in the
# project. The tool goes under .tools/, so that users do not depend on it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

redocly_version=2.77.0
modules=$root/.tools/redocly-$redocly_version
if [ ! -f "$modules/package-lock.json" ]; then
  npm install --prefix "$modules" --ignore-scripts --no-audit --no-fund --loglevel=error "@redocly/cli@$redocly_version"
fi

# Redocly would otherwise report its use and look for updates.
export REDOCLY_TELEMETRY=off REDOCLY_SUPPRESS_UPDATE_NOTICE=true
lint() { "$modules/node_modules/.bin/redocly" lint --config "$root/scripts/redocly.yaml" --format stylish "$@"; }

if [ $# -gt 0 ]; then
  lint "$@"
  exit
fi

# The files are found by their content, so that a new one cannot go unchecked.
cd "$root"
specs=()
while IFS= read -r spec; do
  specs+=("$spec")
done < <(grep -rlE '^[ {]*"?openapi"?: *.?3' . --include='*.yaml' --include='*.yml' --include='*.json' \
  --exclude-dir=.git --exclude-dir=.tools --exclude-dir=node_modules | sort)
lint "${specs[@]}"

# Each of these schemas breaks OpenAPI 3.0.3, which shows that the check can fail.
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT
must_break() {
  printf 'openapi: 3.0.3\ninfo: {title: t, version: "1"}\npaths: {}\ncomponents: {schemas: {A: %s}}\n' "$2" >"$folder/bad.yaml"
  if output=$(lint "$folder/bad.yaml" 2>&1) || [[ $output != *"$1"* ]]; then
    echo "the rule $1 lets $2 pass, so the check proves nothing" >&2
    exit 1
  fi
}
must_break nullable-type-sibling '{nullable: true}'
must_break local/nullable-enum-lists-null '{type: string, nullable: true, enum: [a]}'
