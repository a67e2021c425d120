#!/bin/bash
# Installs ngal into empty folders, from `npm pack`'s tarball and from a git URL, and solves and draws KdV with each.
# It checks what is committed, and needs the npm registry.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export NGAL_CACHE_DIR=$work/cache npm_config_audit=false npm_config_fund=false npm_config_loglevel=error

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

pack() {
  git clone --quiet "$root" "$work/clone"
  cd "$work/clone"
  npm ci --include=dev --ignore-scripts
  mkdir dist
  touch dist/stale.js
  npm pack --pack-destination "$work" >/dev/null
  [[ $(tar --list --file "$work"/ngal-*.tgz) != *stale.js* ]] || fail "the tarball holds a file of an earlier build"
}

check() {
  local name=$1 package=$2
  mkdir "$work/$name"
  cd "$work/$name"
  echo '{ "private": true }' >package.json
  npm install "$package"
  for unwanted in @tensorflow/tfjs-node-gpu webgpu typescript; do
    [[ ! -e node_modules/$unwanted ]] || fail "$name: $unwanted was installed"
  done

  local ngal=node_modules/.bin/ngal
  $ngal run node_modules/ngal/configs/kdv.yaml --out kdv
  node --eval 'process.exit(require("./kdv/summary.json").errors.rel_l2_cumulative <= 3e-3 ? 0 : 1)' ||
    fail "$name: the error is above 3e-3"
  $ngal plot kdv
  for drawn in '*.png' '*.svg' report.html; do
    compgen -G "kdv/figures/$drawn" >/dev/null || fail "$name: no $drawn was drawn"
  done

  # The library runs from the compiled modules, not from the CLI's bundle.
  node --input-type=module --eval '
    import { readFileSync } from "node:fs";
    import { solve } from "ngal";
    for await (const snapshot of solve(readFileSync("node_modules/ngal/configs/kdv.yaml", "utf8"))) {
      process.exit(snapshot.evaluate([0])[0] > 0 ? 0 : 1);
    }' || fail "$name: the library does not solve"
  echo "ok: $name"
}

pack
check tarball "$work"/ngal-*.tgz
check git "git+file://$root#$(git -C "$root" rev-parse HEAD)"
