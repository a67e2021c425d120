import { copyFileSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, it } from "vitest";
import { fromRoot, HEAT, workspace } from "../cli/harness.ts";

const { ngal, path, digests, rows, text } = workspace();

function create(file) {
  mkdirSync(dirname(path(file)), { recursive: true });
  return path(file);
}

const PACKAGE = "gpu/tfjs-gpu/node_modules/@tensorflow/tfjs-node-gpu";
writeFileSync(create(`${PACKAGE}/package.json`), '{ "main": "dist/index.js" }');
copyFileSync(fromRoot("test/fixtures/cuda-stand-in.cjs"), create(`${PACKAGE}/dist/index.js`));
for (const file of ["deps/lib/libtensorflow.so", "lib/napi-v8/binding.node"])
  writeFileSync(create(`${PACKAGE}/${file}`), "");
const env = { NGAL_GPU_DIR: path("gpu"), CUDA_VISIBLE_DEVICES: undefined };
const SHORT = [
  HEAT,
  "--backend",
  "tfjs-gpu",
  ...["fit.iterations=2", "integrator.type=euler", "time.end=0.15"].flatMap((one) => ["--set", one]),
];

it("goes on in fresh processes before TensorFlow's tensors run out, to the same bytes", () => {
  expect(ngal(["run", ...SHORT, "--out", "whole"], { env }).status).toBe(0);
  const { status, stdout, stderr } = ngal(["run", ...SHORT, "--out", "relay", "--force", "--json"], {
    env: { ...env, HANDLE_STEP: String(2 ** 31 / 256) },
  });
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/Resuming .* on tfjs-gpu/);
  expect(JSON.parse(stdout).status).toBe("done");
  expect(digests("relay")).toEqual(digests("whole"));
});

it("gives each visible card one member of a sweep at a time", () => {
  const command = ["sweep", ...SHORT, "--set", "time.end=0.01", "--vary", "seed=1,2", "--out", "cards"];
  expect(ngal(command, { env: { ...env, CUDA_VISIBLE_DEVICES: "3,5" } }).status).toBe(0);
  const cards = rows("cards/sweep.csv").map(({ run }) => text(`cards/logs/${run}.log`).match(/CUDA device (\d)/)[1]);
  expect(cards).toEqual(["3", "5"]);
});
