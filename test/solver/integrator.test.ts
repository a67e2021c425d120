import { describe, expect, it } from "vitest";
import { judge } from "../../src/solver/integrator/step-size.ts";
import {
  BACKWARD_EULER,
  DORMAND_PRINCE,
  ESDIRK4,
  EULER,
  RK4,
  stageTime,
} from "../../src/solver/integrator/tableaux.ts";
import { CIRCLE, errorOf, normal, relativeGap, solve } from "./harness.ts";
import { ONE_UNIT, PACKET } from "./problems.ts";

describe("the tableau", () => {
  /** Rooted trees with this many vertices, each as the list of its subtrees. Some come more than once. */
  function trees(order) {
    if (order === 1) return [[]];
    const sizes = Array.from({ length: order - 1 }, (_, k) => k + 1);
    return sizes.flatMap((size) =>
      trees(size).flatMap((branch) => trees(order - size).map((rest) => [branch, ...rest])),
    );
  }
  const vertices = (tree) => tree.reduce((total, branch) => total + vertices(branch), 1);
  const factorial = (tree) => tree.reduce((product, branch) => product * factorial(branch), vertices(tree));
  const weigh = (weights, values) => weights.reduce((total, weight, k) => total + weight * values[k], 0);

  /** The highest order up to which the weights meet Butcher's conditions. */
  function orderOf({ a, diagonal }, weights) {
    const rows = a.map((row, k) => (k > 0 ? [...row, diagonal] : row));
    const stages = (tree) =>
      rows.map((row) => tree.reduce((product, branch) => product * weigh(row, stages(branch)), 1));
    let order = 0;
    while (trees(order + 1).every((tree) => Math.abs(weigh(weights, stages(tree)) - 1 / factorial(tree)) < 1e-13))
      order++;
    return order;
  }

  it.each(Object.entries({ EULER, BACKWARD_EULER, RK4, DORMAND_PRINCE, ESDIRK4 }))("%s has its order", (_, tableau) => {
    expect(orderOf(tableau, tableau.b)).toBe(tableau.order);
  });

  it.each(Object.entries({ DORMAND_PRINCE, ESDIRK4 }))("%s embeds one order less", (_, tableau) => {
    expect(
      orderOf(
        tableau,
        tableau.b.map((weight, k) => weight - tableau.error[k]),
      ),
    ).toBe(tableau.order - 1);
  });

  it.each(Object.entries({ BACKWARD_EULER, ESDIRK4 }))("%s ends on its last stage and is L-stable", (_, tableau) => {
    const { a, b, diagonal } = tableau;
    expect([...a.at(-1), diagonal]).toEqual(b);
    expect(stageTime(tableau, a.length - 1)).toBeCloseTo(1, 14);
    const z = -1e7;
    const stages = [1];
    for (const row of a.slice(1)) stages.push((1 + z * weigh(row, stages)) / (1 - z * diagonal));
    expect(Math.abs(stages.at(-1))).toBeLessThan(1e-5);
  });
});

const packet = (integrator, rest = {}) => solve({ pde: PACKET, ...ONE_UNIT, integrator, ...rest });
const UNDAMPED = { galerkin: { regularization: 1e-14 } };
const stepsOf = ({ events }) => events.filter(({ step }) => step).length;

describe("the measured order", () => {
  const fixed = (step) => ({ step });
  const pinned = (step) => ({ minStep: step, maxStep: step, rtol: 1e-12 });

  it.each([
    [{ type: "euler" }, 1, 1 / 32, fixed],
    [{ type: "rk4" }, 4, 1 / 16, fixed],
    [{ type: "rk45" }, 5, 1 / 12, pinned],
    [{ type: "backward-euler", stepping: "parameters" }, 1, 1 / 32, fixed],
    [{ type: "backward-euler", stepping: "solution" }, 1, 1 / 32, fixed],
  ])("of %j is %d", async (integrator, order, step, stepping) => {
    const errorAt = async (h) => errorOf(await packet({ ...integrator, ...stepping(h) }, UNDAMPED));
    const measured = Math.log2((await errorAt(step)) / (await errorAt(step / 2)));
    expect(measured).toBeGreaterThan(order - 0.25);
    // Dormand and Prince made their leading error term small, so the next one shows.
    expect(measured).toBeLessThan(order + (integrator.type === "rk45" ? 1 : 0.5));
  });

  // Its stages are sums of solutions, so the network must hold those too: here only the height changes.
  it("of esdirk4 is 4", async () => {
    const pde = { rhs: "2*cos(2*t)*u", initial: normal(0, 0.5), exact: "exp(sin(2*t) - x^2)/sqrt(pi)" };
    const errorAt = async (h) => errorOf(await packet({ type: "esdirk4", ...pinned(h) }, { pde, ...UNDAMPED }));
    const measured = Math.log2((await errorAt(1 / 8)) / (await errorAt(1 / 16)));
    expect(measured).toBeGreaterThan(3.7);
    expect(measured).toBeLessThan(4.7);
  });
});

describe.each(["rk45", "esdirk4"])("%s", (type) => {
  it("has an error that falls with rtol, for more steps", async () => {
    const runs = [];
    for (const rtol of [1e-3, 1e-5, 1e-7]) {
      runs.push(await packet({ type, rtol }, { time: { end: 4 } }));
      expect(errorOf(runs.at(-1))).toBeLessThan(30 * rtol);
    }
    expect(errorOf(runs[2])).toBeLessThan(errorOf(runs[0]) / 100);
    expect(stepsOf(runs[2])).toBeGreaterThan(stepsOf(runs[0]));
  });

  it("keeps to maxStep, lands on the saved times, and accepts only steps within the tolerance", async () => {
    const { events, snapshots } = await packet({ type, maxStep: 0.07 }, { output: { every: 0.3 } });
    const steps = events.flatMap(({ step }) => step ?? []);
    expect(snapshots.map(({ t }) => t)).toEqual([0, 0.3, 0.6, 0.9, 1]);
    expect(Math.max(...steps.map(({ step }) => step))).toBeLessThan(0.07 * 1.0001);
    expect(steps.every(({ accepted, errorEstimate }) => accepted === errorEstimate <= 1)).toBe(true);
  });
});

it.each([
  { type: "esdirk4", rtol: 1e-4 },
  { type: "backward-euler", step: 0.05 },
])("takes a stiff problem in few steps of %j", async (integrator) => {
  // An explicit scheme would need tens of thousands.
  const pde = { domain: CIRCLE, define: { g: "(2 + sin(t))*sin(x)" }, rhs: "1e5*(g - u) + cos(t)*sin(x)", exact: "g" };
  const run = await solve({ pde, network: { units: 8 }, sampler: { samples: 100 }, integrator });
  expect(errorOf(run)).toBeLessThan(1e-3);
  expect(stepsOf(run)).toBeLessThan(200);
});

it.each(["parameters", "solution"])("solves backward Euler's steps of the %s with Adam too", async (stepping) => {
  const integrator = { type: "backward-euler", stepping, step: 0.05 };
  const time = { end: 0.2 };
  const newton = await packet(integrator, { time });
  const adam = await packet({ ...integrator, solver: "adam", iterations: 300, learningRate: 0.05 }, { time });
  expect(relativeGap([adam.last.theta], [newton.last.theta])).toBeLessThan(5e-3);
});

describe("step size control", () => {
  const after = (type, error) => judge({ type }, 1, 1, error).next;

  it("answers an explicit step that stands with half the gain, and one that fails in full", () => {
    expect(after("rk45", 2 ** -5)).toBeCloseTo(Math.sqrt(0.9 * 2), 12);
    expect(after("rk45", 2 ** 5)).toBeCloseTo(0.9 / 2, 12);
  });

  it("lets only an implicit step grow tenfold", () => {
    expect([after("rk45", 0), after("esdirk4", 0)]).toEqual([4, 10]);
  });
});
