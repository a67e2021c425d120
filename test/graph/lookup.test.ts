import { describe, expect, it } from "vitest";
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import {
  add,
  choose,
  coordinate,
  div,
  entry,
  exp,
  locate,
  log,
  mul,
  slice,
  sqrt,
  step,
  sum,
  TIME,
} from "../../src/graph/build.ts";
import { derivative, gradients } from "../../src/graph/derivative.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { backendOn, openDevices } from "../tfjs/devices.ts";

const devices = await openDevices();
const x = coordinate(0);
const units = { name: "unit", size: 2 };
const weight = slice("theta", 0, [units]);
const x1 = Float64Array.of(-3, -1, -1e-4, 0, 0.25, 0.5, 2, 3.5, 7, 9);
const inputs = { count: x1.length, columns: { x1 }, vectors: { theta: Float64Array.of(0.5, 2) }, scalars: { t: 2.5 } };

const knots = { key: "knots", values: Float64Array.of(-1, 0, 0.5, 2, 3, 7) };
const heights = { key: "heights", values: Float64Array.of(10, 20, 30, 40, 50) };
const staircase = (a) => entry(heights, locate(knots, a));
const rooted = choose(step(x), mul(sqrt(x), log(x)), exp(mul(-1, x)));
const guarded = sum(units, choose(step(x), sqrt(mul(weight, x)), weight));

const GRAPHS = [
  staircase(x),
  add(x, staircase(TIME)),
  sum(units, staircase(mul(weight, x))),
  rooted,
  derivative(derivative(rooted, x), x),
  ...gradients(guarded, [weight, x]),
  choose(step(x), exp(div(-1, x)), 0.5),
];

it("finds the interval, or the nearest one", () => {
  expect([...interpret([staircase(x)], inputs)[0]]).toEqual([10, 10, 10, 20, 20, 30, 40, 50, 50, 50]);
});

it("keeps a branch that is not taken out of values and of derivatives in both modes", () => {
  const [value, second, byWeight, byX] = interpret(GRAPHS.slice(3), inputs);
  expect([value[1], second[1], byWeight[1], byX[1]]).toEqual([Math.E, Math.E, 1, 0]);
  expect(byWeight[6]).toBeCloseTo(1, 14);
});

describe.each([{ name: "cpu" }, ...devices])("$name", (device) => {
  const backend = device.name === "cpu" ? createCpuBackend({ threads: 1, blas: false }) : backendOn(device);

  it("agrees with the interpreter on tables and gates", async () => {
    const kernel = backend.evaluator(GRAPHS);
    const expected = interpret(GRAPHS, inputs).map((values) => Array.from(values, (value) => expect.closeTo(value, 4)));
    expect((await kernel.run(inputs)).map((values) => [...values])).toEqual(expected);
    kernel.dispose();
  });
});
