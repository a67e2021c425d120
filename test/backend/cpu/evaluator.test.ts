import { afterAll, describe, expect, test } from "vitest";
import { createCpuBackend } from "../../../src/backend/cpu/backend.ts";
import {
  add,
  binary,
  column,
  constant,
  field,
  mul,
  scalar,
  sin,
  slice,
  sqrt,
  square,
  sub,
  sum,
  tanh,
  unary,
} from "../../../src/graph/build.ts";
import { interpret } from "../../../src/graph/interpret.ts";
import { BINARY_OPS, UNARY_OPS } from "../../../src/graph/node.ts";
import { expectClose, gaussians, perceptron, seeded, uniform } from "./fixtures.ts";

const backend = createCpuBackend({ threads: 1 });
afterAll(() => backend.dispose());

const [x, y] = [column("x"), column("y")];

async function evaluate(outputs, inputs) {
  const kernel = backend.evaluator(outputs);
  const results = await kernel.run(inputs);
  kernel.dispose();
  return results;
}

async function expectInterpreted(outputs, inputs, tolerance = 1e-12) {
  const found = await evaluate(outputs, inputs);
  for (const [i, expected] of interpret(outputs, inputs).entries()) expectClose(found[i], expected, tolerance);
}

/** In units in the last place; differences among subnormal numbers do not count. */
function ulps(found, expected) {
  if (found === expected || (Number.isNaN(found) && Number.isNaN(expected))) return 0;
  if (!Number.isFinite(found) || !Number.isFinite(expected)) return Infinity;
  if (Math.abs(expected) < 1e-307 && Math.abs(found) <= Math.abs(expected)) return 0;
  return Math.abs(found - expected) / 2 ** (Math.floor(Math.log2(Math.abs(expected))) - 52);
}

describe("primitives", () => {
  const sizes = [
    0, 5e-324, 1e-310, 1e-200, 1e-9, 0.5, 1, 2, 3, 19, 40, 707, 709.7, 709.9, 711, 750, 999_999, 1e7, 1e22,
  ];
  const special = [NaN, ...[...sizes, Number.MAX_VALUE, Infinity].flatMap((size) => [size, -size])];
  const random = seeded(1);
  const values = Float64Array.from([
    ...special,
    ...[1, 4, 30, 700, 1e6].flatMap((range) => [...uniform(random, 4000, -range, range)]),
    ...uniform(random, 4000, -700, 700).map(Math.exp),
    ...uniform(random, 1000, 0.999, 1.001),
    ...Array.from({ length: 1000 }, (_, k) => (k * Math.PI) / 2),
  ]);

  test.each(UNARY_OPS)("%s is within 4 ulp everywhere", async (op) => {
    const inputs = { count: values.length, columns: { x: values } };
    const [[found], [expected]] = [await evaluate([unary(op, x)], inputs), interpret([unary(op, x)], inputs)];
    expect([...values].filter((_, i) => ulps(found[i], expected[i]) > 4)).toEqual([]);
  });

  test.each(BINARY_OPS)("%s is exact, special values included", async (op) => {
    const columns = {
      x: Float64Array.from(special.flatMap((value) => special.map(() => value))),
      y: Float64Array.from(special.flatMap(() => special)),
    };
    const inputs = { count: columns.x.length, columns };
    expect(await evaluate([binary(op, x, y)], inputs)).toEqual(interpret([binary(op, x, y)], inputs));
  });

  test("values that are exact in mathematics are exact", async () => {
    const outputs = [...["exp", "cos", "sech", "sin", "tanh"].map((op) => unary(op, x)), unary("log", add(x, 1))];
    const results = await evaluate(outputs, { count: 1, columns: { x: Float64Array.of(0) } });
    expect(results.map(([value]) => value)).toEqual([1, 1, 1, 0, 0, 0]);
  });

  test("a difference of equal products is zero", async () => {
    const same = uniform(random, 100);
    const [found] = await evaluate([sqrt(sub(square(x), square(y)))], { count: 100, columns: { x: same, y: same } });
    expect(found).toEqual(new Float64Array(100));
  });
});

describe("graphs", () => {
  function randomGraph(random, steps) {
    const pick = (items) => items[Math.floor(random() * items.length)];
    const [a, b, c] = [3, 1, 4].map((size, i) => ({ name: "abc"[i], size }));
    const shapes = [[], [a], [a], [b], [c], [a, c], [a, b]];
    const nodes = [x, y, scalar("t"), constant(0.7), ...shapes.map((axes, i) => slice("theta", i, axes))];
    const builders = [
      () => add(mul(0.5, pick(nodes)), mul(0.4, pick(nodes))),
      () => sin(sub(pick(nodes), mul(pick(nodes), pick(nodes)))),
      () => mul(pick(nodes), pick(nodes)),
      () => tanh(sub(pick(nodes), pick(nodes))),
      () => mul(0.3, sum(pick([a, b, c]), pick(nodes))),
      () => sin(sum(pick([a, b, c]), mul(pick(nodes), pick(nodes)))),
    ];
    for (let i = 0; i < steps; i++) nodes.push(pick(builders)());
    return [...nodes.slice(-3), ...nodes.filter(() => random() < 0.15)];
  }

  test("random graphs agree with the interpreter", async () => {
    for (let seed = 0; seed < 120; seed++) {
      const random = seeded(seed);
      const count = [1, 2, 7, 131][seed % 4];
      await expectInterpreted(
        randomGraph(random, seed % 15 === 0 ? 600 : 40),
        {
          count,
          columns: { x: uniform(random, count), y: uniform(random, count + 3) },
          vectors: { theta: uniform(random, 20) },
          scalars: { t: random() },
        },
        1e-9,
      );
    }
  });

  test.each([
    ["a deep network", perceptron([3, 1, 5]), 77],
    ["a hundred dimensions", gaussians(3, 100), 35],
    ["more samples than the heap holds at once", gaussians(2, 1), 40_001],
  ])("%s", async (_, { u, laplacian, system, inputs }, count) => {
    await expectInterpreted([u, laplacian, ...system.rows[0].jacobian.map(({ value }) => value)], inputs(count));
  });

  test("outputs may be leaves, constants or repeated, and there may be no samples", async () => {
    const outputs = [x, constant(2), x, scalar("t"), slice("theta", 1, [{ name: "a", size: 2 }])];
    const given = {
      columns: { x: Float64Array.of(1, 2, 3) },
      scalars: { t: 4 },
      vectors: { theta: Float64Array.of(5, 6, 7) },
    };
    for (const count of [0, 3]) {
      expect(await evaluate(outputs, { ...given, count })).toEqual(interpret(outputs, { ...given, count }));
    }
    expect(await evaluate([], { count: 3 })).toEqual([]);
  });

  test("missing and short inputs are errors", async () => {
    await expect(evaluate([sin(x)], { count: 1 })).rejects.toThrow("needs an input named x");
    await expect(evaluate([x], { count: 2, columns: { x: Float64Array.of(1) } })).rejects.toThrow("has 1 entries");
    expect(() => backend.evaluator([field("u")])).toThrow("the field u has no values");
  });
});
