/**
 * Times ngal beside a NumPy baseline, and prints Markdown. Run it on an idle machine.
 *
 *     npm run bench -- [SECTION...]
 */
import { cpus } from "node:os";
import { availableThreads } from "../dist/backend/cpu/allowance.js";
import { findBlas } from "../dist/backend/cpu/blas.js";
import { accuracy, dimension, kdv, startup } from "./command-sections.ts";
import { fourier } from "./fourier-section.ts";
import { matrixFree, sparse, subset, subsetError } from "./scale-sections.ts";
import { exact, processor, samples, velocity } from "./velocity-sections.ts";

const USUAL = { velocity, exact, samples, kdv, startup };
const ON_REQUEST = {
  processor,
  sparse,
  subset,
  "subset-error": subsetError,
  fourier,
  "matrix-free": matrixFree,
  dimension,
  accuracy,
};
const SECTIONS = new Map<string, () => string>(Object.entries({ ...USUAL, ...ON_REQUEST }));

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(USUAL);
const sections = names.flatMap((name) => SECTIONS.get(name) ?? []);
if (sections.length < names.length) {
  console.error("usage: npm run bench -- [SECTION...]");
  console.error(`  by default: ${Object.keys(USUAL).join(" ")}\n  on request: ${Object.keys(ON_REQUEST).join(" ")}`);
  process.exit(2);
}

const blas = findBlas()?.description ?? "no OpenBLAS";
console.log(
  `${cpus()[0]?.model ?? process.arch}, ${availableThreads()} threads, Node ${process.versions.node}, ${blas}`,
);
for (const section of sections) console.log(`\n${section()}`);
