#!/bin/bash
# Writes test/fixtures/run-v2: a short run whose network grows, with values that `ngal eval` gave for it.
# The folder stands for those that users have stored, so once a version is released, its fixture never changes.
set -euo pipefail
cd "$(dirname "$0")/.."
fixture=test/fixtures/run-v2

rm -rf "$fixture"
node bin/ngal.js run test/fixtures/steepening.yaml --out "$fixture" --threads 1 --quiet
printf 't,x1\n0,1\n0.2,2.5\n0.4,4\n' | node bin/ngal.js eval "$fixture" --points - >"$fixture-values.csv"
