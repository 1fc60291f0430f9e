#!/bin/sh
# Usage: scripts/fuzz.sh DURATION [PATTERN]
# Runs each fuzz target whose name matches for DURATION, one at a time. Go keeps
# a failing input under testdata/fuzz, where it is a test from then on.
set -eu
failed=
for file in $(grep -rlE --include='*_test.go' "^func Fuzz" . | sort); do
	for target in $(sed -n 's/^func \(Fuzz[A-Za-z0-9]*\)(.*/\1/p' "$file" | grep -E "${2:-.}"); do
		echo "== $target in $(dirname "$file")"
		# By default Go spends up to a minute on shrinking each input that is merely new.
		go test "$(dirname "$file")" -run '^$' -fuzz "^$target\$" -fuzztime "$1" -fuzzminimizetime 20x -parallel "${FUZZ_WORKERS:-1}" ||
			failed="$failed $target"
	done
done
if [ -n "$failed" ]; then
	echo "failed:$failed" >&2
	exit 1
fi
