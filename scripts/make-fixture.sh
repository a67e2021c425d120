#!/bin/bash
# Writes test/fixtures/run-v1: a short run, with values that `ngal eval` gave for it.
# The folder stands for those that users have stored, so once a version is released, its fixture never changes.
set -euo pipefail
cd "$(dirname "$0")/.."
fixture=test/fixtures/run-v1

rm -rf "$fixture"
node bin/ngal.js run test/fixtures/heat.yaml --set time.end=0.2 --set output.every=0.1 \
  --out "$fixture" --quiet
printf 't,x1\n0,1\n0.1,2.5\n0.2,4\n' | node bin/ngal.js eval "$fixture" --points - >"$fixture-values.csv"
