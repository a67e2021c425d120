import { describe, expect, it } from "vitest";
import { BINARY, UNARY } from "../../src/graph/arithmetic.ts";
import { add, binary, coordinate, coordinates, field, mul, pow, unary, ZERO } from "../../src/graph/build.ts";
import { derivative, gradients, spatialDerivative } from "../../src/graph/derivative.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { BINARY_OPS, UNARY_OPS } from "../../src/graph/node.ts";

const [x, y] = coordinates(2);
const at = (root, a, b = 0) =>
  interpret([root], { count: 1, columns: { x1: Float64Array.of(a), x2: Float64Array.of(b) } })[0][0];
const slope = (f, a) => (f(a + 1e-5) - f(a - 1e-5)) / 2e-5;

describe("against finite differences", () => {
  it.each(UNARY_OPS)("%s, to the fourth derivative", (op) => {
    for (const a of op === "sqrt" || op === "log" ? [0.8, 2.3] : [-2.3, -0.4, 0.8]) {
      let root = unary(op, x);
      expect(at(root, a)).toBe(UNARY[op](a));
      for (let order = 1; order <= 4; order++) {
        const lower = root;
        root = derivative(lower, x);
        expect(at(root, a)).toBeCloseTo(
          slope((moved) => at(lower, moved), a),
          5,
        );
      }
    }
  });

  it.each(BINARY_OPS)("%s, by each operand and in both modes", (op) => {
    const root = binary(op, x, y);
    for (const [a, b] of [
      [0.7, 1.9],
      [1.3, -0.6],
    ]) {
      const truth = [slope((moved) => BINARY[op](moved, b), a), slope((moved) => BINARY[op](a, moved), b)];
      for (const found of [[derivative(root, x), derivative(root, y)], gradients(root, [x, y])]) {
        expect(found.map((node) => at(node, a, b))).toEqual(truth.map((value) => expect.closeTo(value, 7)));
      }
    }
  });
});

it.each([-3, -1, 2, 5, 2000])("differentiates the power %d of a negative number", (power) => {
  expect(at(derivative(pow(x, power), x), -1.001) / (power * (-1.001) ** (power - 1))).toBeCloseTo(1, 10);
});

it("keeps a polynomial's derivatives finite at zero", () => {
  const cubic = pow(x, 3);
  const orders = [1, 2, 3, 4].map((order) => Array(order).fill(0).reduce(spatialDerivative, cubic));
  expect(orders.map((root) => at(root, 0))).toEqual([0, 0, 6, 0]);
});

it("lets fields vary in a spatial derivative, but not in a partial one", () => {
  const u = field("u");
  expect(spatialDerivative(mul(x, u), 0)).toBe(add(u, mul(x, field("u", [0]))));
  expect(derivative(mul(x, u), x)).toBe(u);
  expect([1, 0].reduce(spatialDerivative, u)).toBe([0, 1].reduce(spatialDerivative, u));
  expect(spatialDerivative(x, 1)).toBe(ZERO);
});

it("differentiates a graph that is deeper than the call stack", () => {
  let root = coordinate(0);
  for (let k = 0; k < 12_000; k++) root = add(root, k % 2 === 0 ? x : y);
  expect(at(derivative(root, y), 1, 1)).toBe(6000);
  expect(at(gradients(root, [y])[0], 1, 1)).toBe(6000);
});
