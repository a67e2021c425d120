#!/bin/bash
# Installs ngal into empty folders, from `npm pack`'s tarball and from a git URL, and solves and draws KdV with each.
# Then it installs a stand-in GPU package from each, and from a clone. It checks what is committed, with the npm on
# your PATH, and needs the npm registry.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
exec {registry_output}< <(exec node "$root/scripts/stand-in-registry.js" "$work/registry")
trap "kill $!; rm -rf ${work@Q}" EXIT
read -r registry <&"$registry_output"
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

# doctor must name each missing step, and install-gpu must do them all.
check_gpu() {
  local name=$1 ngal=$2
  export NGAL_GPU_DIR=$work/gpu-$name
  says() { [[ $($ngal doctor 2>/dev/null) =~ tfjs-gpu\ +$1 ]] || fail "$name: ngal doctor does not say: $1"; }
  install() { env "npm_config_@tensorflow:registry=$registry" npm_config_cache="$work/npm-cache" "$@" "$ngal" install-gpu; }
  says 'no +the package [^ ]+ is not installed'
  ! install npm_config_ignore_scripts=true 2>/dev/null || fail "$name: a skipped install script went unnoticed"
  says 'no +the install script'
  install
  says 'yes +float32, CUDA device'
  echo "ok: the GPU package from $name"
}

check() {
  local name=$1
  shift
  mkdir "$work/$name"
  cd "$work/$name"
  echo '{ "private": true }' >package.json
  npm install "$@"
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
  check_gpu "$name" "$ngal"
}

pack
npm install --global --prefix "$work/global" --ignore-scripts .
check_gpu clone "$work/global/bin/ngal"
check tarball "$work"/ngal-*.tgz
# npm 12 takes a git URL only when told to.
npm_config_allow_git=root check git "git+file://$root#$(git -C "$root" rev-parse HEAD)"
