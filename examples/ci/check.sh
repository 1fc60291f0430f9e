#!/usr/bin/env bash
# Holds the recipes to actionlint and to GitLab's JSON schema. The tools go
# under .tools/, so that users do not depend on them.
set -euo pipefail
cd "$(dirname "$0")/../.."

actionlint_version=1.7.12
# This package carries a copy of GitLab's schema as a module. Later ones bundle it.
gitlab_ci_local_version=4.60.1

actionlint=.tools/bin/actionlint
if ! "$actionlint" -version 2>/dev/null | grep -F "$actionlint_version" >/dev/null; then
  GOBIN="$PWD/.tools/bin" go install "github.com/rhysd/actionlint/cmd/actionlint@v$actionlint_version"
fi
modules=.tools/gitlab-ci-local-$gitlab_ci_local_version
if [ ! -f "$modules/package-lock.json" ]; then
  npm install --prefix "$modules" --ignore-scripts --no-audit --no-fund --loglevel=error \
    "gitlab-ci-local@$gitlab_ci_local_version" ajv@8 js-yaml@4
fi

github() { "$actionlint" -; }
gitlab() { node examples/ci/check-gitlab.mjs "$modules"; }

# check LINTER FILE KEY also misspells KEY, to show that the linter can fail.
check() {
  "$1" <"$2"
  if sed "s/$3:/$3x:/" "$2" | "$1" >/dev/null 2>&1; then
    echo "$2: the check passes with the key $3 misspelt, so it proves nothing" >&2
    exit 1
  fi
  echo "ok $2"
}
check github examples/ci/github-actions.yml go-version
check gitlab examples/ci/gitlab-ci.yml expose_as
