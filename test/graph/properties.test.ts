import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { add, coordinate, mul, sin, slice, sum, TIME } from "../../src/graph/build.ts";
import { gradients, spatialDerivative, tangents } from "../../src/graph/derivative.ts";
import { replaceLeaf, topologicalOrder } from "../../src/graph/walk.ts";
import { randomStream } from "../../src/maths/random.ts";
import { combine, differenceQuotient } from "../../src/maths/vector.ts";
import { evaluate, graphOf, holds, INPUTS, recipes, SLICES, VERBATIM } from "./recipes.ts";

function expectClose(found, truth, tolerance = 1e-10) {
  expect(found).toHaveLength(truth.length);
  truth.forEach((value, s) => {
    expect(Math.abs(found[s] - value)).toBeLessThan(tolerance * (1 + Math.abs(value)));
  });
}

const direction = randomStream(0, "direction").normals(INPUTS.vectors.w.length);
const withDirection = { ...INPUTS, vectors: { ...INPUTS.vectors, direction } };
const directionOf = (leaf) => (leaf.op === "slice" ? slice("direction", leaf.offset, leaf.axes) : undefined);
const forward = (root) => evaluate(tangents([root], directionOf)[0], withDirection);

it("keeps values when it simplifies", () =>
  holds(recipes, (recipe) => expectClose(evaluate(graphOf(recipe)), evaluate(graphOf(recipe, VERBATIM)))));

it("matches finite differences in forward mode", () =>
  holds(recipes, (recipe) => {
    const root = graphOf(recipe);
    const moved = (by) => evaluate(root, { ...INPUTS, vectors: { w: combine(INPUTS.vectors.w, [by], [direction]) } });
    expectClose(forward(root), differenceQuotient(moved(1e-6), moved(-1e-6), 2e-6), 1e-5);
  }));

it("gives the same in reverse mode as in forward mode", () =>
  holds(recipes, (recipe) => {
    const root = graphOf(recipe);
    const shares = gradients(root, SLICES, TIME).map((gradient, k) =>
      SLICES[k].axes.reduce((total, axis) => sum(axis, total), mul(gradient, directionOf(SLICES[k]))),
    );
    const scaled = forward(root).map((value) => INPUTS.scalars.t * value);
    expectClose(evaluate(add(...shares), withDirection), scaled);
  }));

it("lets mixed derivatives commute", () =>
  holds(recipes, (recipe) => {
    const root = graphOf(["sin", ["mul", recipe, ["add", ["leaf", 0], ["leaf", 1]]]]);
    const along = (...axes) => evaluate(axes.reduce(spatialDerivative, root));
    expectClose(along(0, 1), along(1, 0), 1e-8);
  }));

it("substitutes as if the leaf had been given that value", () =>
  holds(recipes, (recipe) => {
    const root = graphOf(recipe);
    const columns = { ...INPUTS.columns, x1: INPUTS.columns.x2.map(Math.sin) };
    expectClose(evaluate(replaceLeaf(root, coordinate(0), sin(coordinate(1)))), evaluate(root, { ...INPUTS, columns }));
  }));

it("builds the same graph whatever was built before", async () => {
  const samples = fc.sample(recipes, { seed: 2, numRuns: 100 });
  const describe = (root) => topologicalOrder([root]).map(({ op, hash }) => `${op} ${hash}`);
  const here = samples.map((recipe) => describe(spatialDerivative(graphOf(recipe), 0)));

  vi.resetModules();
  const fresh = { ...(await import("./recipes.ts")), ...(await import("../../src/graph/derivative.ts")) };
  expect(fresh.SLICES[0]).not.toBe(SLICES[0]);
  const there = samples.toReversed().map((recipe) => describe(fresh.spatialDerivative(fresh.graphOf(recipe), 0)));
  expect(there.toReversed()).toEqual(here);
});
