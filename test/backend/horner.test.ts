import fc from "fast-check";
import { expect, it } from "vitest";
import { shortened } from "../../src/backend/horner.ts";
import * as g from "../../src/graph/build.ts";
import { spatialDerivative } from "../../src/graph/derivative.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { topologicalOrder } from "../../src/graph/walk.ts";
import { expectClose, gaussians } from "./cpu/fixtures.ts";

const d = 3;
const { u, laplacian, inputs } = gaussians(4, d);
const operations = (roots) => topologicalOrder(roots).filter((node) => node.perSample && node.axes.length > 0).length;

it("takes operations out of a Fokker-Planck operator, and keeps what the roots share", () => {
  const fluxes = g.coordinates(d).map((x, i) => spatialDerivative(g.mul(g.pow(x, 3), u), i));
  const rhs = g.add(g.mul(0.1, laplacian), ...fluxes);
  const roots = [g.sub(u, g.mul(g.TIME, rhs)), rhs];
  const short = shortened(roots);
  expect(operations(short)).toBeLessThan(0.9 * operations(roots));
  expect(topologicalOrder([short[0]])).toContain(short[1]);
});

it("keeps the value of any combination of derivatives, linear or not", () => {
  const derivative = fc.array(fc.nat(d - 1), { maxLength: 3 }).map((along) => along.reduce(spatialDerivative, u));
  const factor = fc.constantFrom(g.ONE, g.constant(-2.5), g.coordinate(0), g.sin(g.coordinate(1)), u, g.tanh(u));
  const combination = fc.array(fc.tuple(factor, derivative), { minLength: 1, maxLength: 6 });
  const given = inputs(7);
  const check = (first, second) => {
    const [a, b] = [first, second].map((terms) => g.add(...terms.map((pair) => g.mul(...pair))));
    const roots = [g.sub(b, g.mul(3, a)), a, g.sin(a)];
    const [found, expected] = [shortened(roots), roots].map((graphs) => interpret(graphs, given));
    for (const [i, values] of found.entries()) expectClose([1, ...values], [1, ...expected[i]], 1e-13);
  };
  fc.assert(fc.property(combination, combination, check), { seed: 1, numRuns: 60 });
});
