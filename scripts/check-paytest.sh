#!/usr/bin/env bash
# Lints the test helpers for PHP, Python and Node, and checks their types.
# PHP's types are not checked: neither Debian 12 nor conda-forge has PHPStan or Psalm.
set -euo pipefail
cd "$(dirname "$0")/../paytest"

(cd php && phpcs -q && composer validate --quiet --no-check-publish)
(cd python && flake8 && mypy)
(cd node && npm ci --no-audit --no-fund && npm run --silent lint && npm run --silent typecheck)
