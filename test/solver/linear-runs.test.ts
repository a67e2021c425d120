/** Whole runs with a subset, and without a matrix. */
import { expect, it } from "vitest";
import { CIRCLE, errorOf, eventsFrom, solve } from "./harness.ts";

const config = (galerkin, integrator) => ({
  pde: { domain: CIRCLE, rhs: "0.1*diff(u, x, 2) - diff(u, x)", exact: "exp(-0.1*t)*sin(x - t) + 0.5" },
  time: { end: 0.2 },
  network: { type: "mlp", layers: 2, units: 8 },
  fit: { samples: 100, iterations: 15, replicates: 1 },
  sampler: { samples: 100 },
  galerkin,
  integrator,
});

const SCHEMES = [
  { type: "rk4", step: 0.02 },
  { type: "backward-euler", step: 0.005, stepping: "parameters" },
  { type: "esdirk4", rtol: 1e-4 },
];

it.each(SCHEMES)("$type moves one subset in each step, is accurate, and resumes to the same bits", async (scheme) => {
  const run = await solve(config({ subset: 30 }, scheme));
  expect(errorOf(run)).toBeLessThan(3e-3);
  const states = run.events.map(({ state }) => state);
  const moved = states
    .slice(1)
    .map(({ theta }, k) => theta.flatMap((value, i) => (value === states[k].theta[i] ? [] : [i])));
  expect(Math.max(...moved.map(({ length }) => length))).toBe(30);
  expect(new Set(moved.flat()).size).toBeGreaterThan(45);
  const middle = JSON.parse(JSON.stringify(states[states.length >> 1]));
  expect((await eventsFrom(run, middle)).at(-1).state).toEqual(states.at(-1));
});

it.each(SCHEMES)("$type is as accurate without a matrix as with one", async (scheme) => {
  const [free, dense] = [await solve(config({ solver: "matrix-free" }, scheme)), await solve(config({}, scheme))];
  expect(errorOf(free)).toBeLessThan(Math.min(3e-3, 2 * errorOf(dense)));
});
