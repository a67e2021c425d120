/** Random graphs, as recipes that can be built with or without simplification. */
import fc from "fast-check";
import { binary, constant, coordinate, slice, sum, TIME, unary } from "../../src/graph/build.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { hasAxis, intern, unionOfAxes } from "../../src/graph/node.ts";
import { randomStream } from "../../src/maths/random.ts";

const [A, B, LONE] = [
  { name: "a", size: 2 },
  { name: "b", size: 3 },
  { name: "c", size: 1 },
];
export const AXES = [A, B, LONE];
export const SLICES = [
  slice("w", 0, []),
  slice("w", 1, [A]),
  slice("w", 3, [B]),
  slice("w", 6, [A, B]),
  slice("w", 12, [B, LONE]),
];
const LEAVES = [coordinate(0), coordinate(1), TIME, ...SLICES];

const random = randomStream(0, "recipes");
const signed = (count) => random.uniforms(count).map((u) => 2 * u - 1);
export const INPUTS = {
  count: 2,
  columns: { x1: signed(2), x2: signed(2) },
  vectors: { w: signed(15) },
  scalars: { t: 0.7 },
};

const leaves = fc.oneof(
  fc.constantFrom(0, 1, -1, 2, 0.5).map((value) => ["constant", value]),
  { weight: 3, arbitrary: fc.nat(LEAVES.length - 1).map((index) => ["leaf", index]) },
);

/** Smooth and finite everywhere: divisors, and the bases of powers that need it, are kept positive. */
function recipesOfDepth(depth) {
  if (depth === 0) return leaves;
  const any = recipesOfDepth(depth - 1);
  const positive = any.map((a) => ["add", ["constant", 2], ["sin", a]]);
  const exponents = (...values) => fc.constantFrom(...values).map((value) => ["constant", value]);
  const ring = fc.constantFrom("add", "sub", "mul");
  return fc.oneof(
    leaves,
    { weight: 4, arbitrary: fc.tuple(ring, any, any) },
    // Like terms, which is where simplification does most.
    fc.tuple(ring, any, exponents(-1, 1, 3)).map(([op, a, factor]) => [op, ["mul", factor, a], ["neg", a]]),
    fc.tuple(fc.constantFrom("neg", "sin", "tanh", "atan"), any),
    fc.tuple(fc.constant("div"), any, positive),
    fc.oneof(
      fc.tuple(fc.constant("pow"), any, exponents(0, 1, 2)),
      fc.tuple(fc.constant("pow"), positive, exponents(-3, -1, 0.5, 1.5)),
    ),
    { weight: 2, arbitrary: fc.tuple(fc.constant("sum"), any, fc.nat(AXES.length - 1)) },
  );
}

export const recipes = recipesOfDepth(4);
export const holds = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 250 });

const SIMPLIFIED = { unary, binary, sum };
export const VERBATIM = {
  unary: (op, a) => intern({ op }, [a], a.axes),
  binary: (op, a, b) => intern({ op }, [a, b], unionOfAxes(a.axes, b.axes)),
  sum(axis, a) {
    if (!hasAxis(a.axes, axis)) return VERBATIM.binary("mul", constant(axis.size), a);
    return intern(
      { op: "sum", axis },
      [a],
      a.axes.filter((other) => other !== axis),
    );
  },
};

function build([op, a, b], builders) {
  if (op === "constant") return constant(a);
  if (op === "leaf") return LEAVES[a];
  if (op === "sum") return builders.sum(AXES[b], build(a, builders));
  return b ? builders.binary(op, build(a, builders), build(b, builders)) : builders.unary(op, build(a, builders));
}

/** The recipe summed over every axis, so that one number stands for each sample. */
export const graphOf = (recipe, builders = SIMPLIFIED) =>
  AXES.reduce((total, axis) => builders.sum(axis, total), build(recipe, builders));

export const evaluate = (root, inputs = INPUTS) => interpret([root], inputs)[0];
