import { describe, expect, it } from "vitest";
import { constant, coordinate, scalar } from "../../../src/graph/build.ts";
import { derivative, spatialDerivative } from "../../../src/graph/derivative.ts";
import { interpret } from "../../../src/graph/interpret.ts";
import { randomStream } from "../../../src/maths/random.ts";
import { derivedNetwork } from "../../../src/solver/network/derived/derived.ts";
import { SMOOTHINGS } from "../../../src/solver/network/derived/kinks.ts";
import { interchangeable } from "../../../src/solver/network/derived/symmetry.ts";
import { load, relativeGap, valuesAt } from "../harness.ts";
import { focus } from "./harness.ts";

const problemOf = (pde) => load({ pde: { dimension: 4, domain: focus(1), rhs: "laplace(u)", ...pde } }).problem;
const networkOf = (pde, settings = {}) => derivedNetwork(problemOf(pde), { type: "derived", units: 0, ...settings });
const points = [1, 2, 3, 4].map((i) =>
  randomStream(i, "points")
    .uniforms(50)
    .map((u) => 0.2 + 2 * u),
);

describe("the freed expression", () => {
  it.each([
    ["log((1 + sum(i, x[i]^2))/2)", true],
    ["3 - log(exp(-x1^2) + 2*exp(-(x2 - 1)^2/3))", true],
    ["prod(i, x[i])^(1/d)/(2 + sin(x1*x2 - 1)) + x3^5 - 1/(-1 - x4)", true],
    ["2^x1 + sqrt(x1^2 + x2^2)*tanh(x3)", true],
    ["max(min(x1, 2*x2, x3 + 0.1) - 1, 0) + abs(x4 - 1)", false],
    ["if(x1 > x2, x3, 2) + heaviside(x4 - 1)", false],
  ])("starts as %s, whatever else the network holds", (initial, isExact) => {
    const problem = problemOf({ initial, rhs: "laplace(u) + cos(x1)*t" });
    const network = derivedNetwork(problem, { type: "derived", units: 2, quadratic: "full" });
    const [found, truth] = [network.outputs[0], problem.fields[0].initial].map((root) =>
      valuesAt([root], points, network.start),
    );
    expect(relativeGap(found, truth)).toBeLessThan(1e-9);
    expect(network.isExact).toBe(isExact);
  });

  it("leaves out a term whose jumps it cannot smooth", () => {
    const network = networkOf({ initial: "x1^2 + floor(x2)" });
    expect(network.isExact).toBe(false);
    expect(relativeGap(valuesAt(network.outputs, points, network.start), [points[0].map((x) => x * x)])).toBeLessThan(
      1e-15,
    );
  });

  it("frees only the outer layers of an expression with thousands of constants", () => {
    const { parameterNames } = networkOf({ dimension: 40, initial: "sum(i, tanh(sum(j, sin(i*j + j)*x[j])))" });
    expect(parameterNames.filter((name) => name.startsWith("initial"))).toHaveLength(40);
  });
});

describe("interchangeable coordinates", () => {
  const initial = "sum(i, x[i]^2)";
  it.each([
    [{ initial }, [[0, 1, 2, 3]]],
    [
      { initial: "max(min(x1, x2) - 1, 0) + x3*x4" },
      [
        [0, 1],
        [2, 3],
      ],
    ],
    [{ initial, rhs: "laplace(u) + diff(u, x4)" }, [[0, 1, 2], [3]]],
    [
      { initial, rhs: "laplace(u) + t*diff(diff(u, x1), x2)" },
      [
        [0, 1],
        [2, 3],
      ],
    ],
    [
      { initial, domain: focus([1, 2, 1, 2]) },
      [
        [0, 2],
        [1, 3],
      ],
    ],
  ])("of %j", (pde, groups) => expect(interchangeable(problemOf(pde))).toEqual(groups));

  it("share their parameters, so that the network's size does not depend on their number", () => {
    const sizeAt = (dimension) =>
      networkOf({ dimension, initial: "min(j = 1..d, x[j])" }, { units: 1, quadratic: "full" }).start.length;
    expect(sizeAt(60)).toBe(sizeAt(3));
  });
});

it.each(["abs", "sign", "step", "max", "min"] as const)("smooths %s as the heat equation does", (op) => {
  const width = scalar("width");
  const smooth = SMOOTHINGS[op]([coordinate(0), constant(0.3)].slice(0, op.startsWith("m") ? 2 : 1), width);
  const inputs = { count: 3, columns: { x1: Float64Array.of(-1, 0.1, 0.9) }, scalars: { width: 0.7 } };
  const [byWidth, curvature] = interpret([derivative(smooth, width), [0, 0].reduce(spatialDerivative, smooth)], inputs);
  expect(relativeGap([byWidth], [curvature.map((value) => 0.7 * value)])).toBeLessThan(1e-12);
});
