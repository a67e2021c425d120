import { describe, expect, it } from "vitest";
import { smoothWavesOf } from "../../src/solver/adaptive/frozen/wavefronts.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { prepare, resolve } from "../../src/solver/solve.ts";
import { box, CIRCLE, errorOf, eventsFrom, load, normal, solve, valuesAt } from "./harness.ts";

/** By the Cole-Hopf transform. It starts steep and ends smooth. */
const BURGERS = {
  domain: CIRCLE,
  define: { phi: "1.1 + exp(-0.2*t)*cos(x)" },
  rhs: "0.2*diff(u, x, 2) - u*diff(u, x)",
  exact: "-0.4*diff(phi, x)/phi",
};
/** A flow that squeezes a bump to a twentieth of its width. */
const SQUEEZE = { velocity: "-3*x", exact: "sech(x*exp(3*t))^2" };
const often = { output: { every: 0.1 } };

const worstError = (run, window) => Math.max(...run.snapshots.map((snapshot) => errorOf(run, snapshot, window)));
const sizes = ({ snapshots }) => snapshots.map(({ labels }) => labels.length);
const changesOf = ({ events }) => events.flatMap(({ changes }) => changes ?? []);

function expectMet(run, window) {
  const error = worstError(run, window);
  const estimate = Math.max(...run.snapshots.map(({ errorEstimate }) => errorEstimate));
  expect(error).toBeLessThan(run.method.tolerance);
  expect(Math.abs(Math.log10(estimate / error))).toBeLessThan(1);
  expect(run.warnings).toEqual([]);
}

describe("a tolerance", () => {
  it("is met, and a finer one takes more units", async () => {
    const runs = [];
    for (const tolerance of [1e-2, 1e-5]) {
      runs.push(await solve({ pde: BURGERS, tolerance, ...often }));
      expectMet(runs.at(-1));
    }
    expect(sizes(runs[1]).at(-1)).toBeGreaterThan(sizes(runs[0]).at(-1));
  });

  it("is met on a string, whose energy counts unless it is rough", async () => {
    const wave = "exp(-20*(x - 2*t)^2)";
    const fields = { p: { rhs: "q", exact: wave }, q: { rhs: "4*diff(p, x, 2)", exact: `diff(${wave}, t)` } };
    const { problem } = load({ pde: { fields } });
    expect(smoothWavesOf(problem, 1e-3)).toMatchObject([{ displacement: 0, velocity: 1, strain: [0] }]);
    expectMet(await solve({ pde: { fields }, time: { end: 0.3 }, ...often }), [-2, 3]);
    for (const initial of ["max(0, 1 - abs(x))", "heaviside(1 - abs(x))"]) {
      const rough = { p: { rhs: "q", initial }, q: { rhs: "diff(p, x, 2)", initial: 0 } };
      expect(smoothWavesOf(load({ pde: { fields: rough } }).problem, 1e-3)).toEqual([]);
    }
  });

  it.each([1, 2, 13])("is met on a clamped beam by few units, with the seed %i", async (seed) => {
    const define = { k: 4.730040744862704, mode: "cos(k*(x - 1/2))/cos(k/2) - cosh(k*(x - 1/2))/cosh(k/2)" };
    const clamped = (name) => ({ zero: [name, `diff(${name}, x)`] });
    const fields = {
      w: { rhs: "v", exact: "mode*cos(0.1*k^2*t)", boundary: clamped("w") },
      v: { rhs: "-0.01*diff(w, x, 4)", exact: "-0.1*k^2*mode*sin(0.1*k^2*t)", boundary: clamped("v") },
    };
    const pde = { domain: { type: "box", lower: 0, upper: 1 }, define, fields };
    const run = await solve({ pde, time: { end: 3 }, tolerance: 1e-4, seed, output: { every: 0.06 } });
    expect(worstError(run)).toBeLessThan(1e-4);
    expect(Math.max(...sizes(run))).toBeLessThan(80);
  });

  it("is met in one pass where a variation dies away about its mean", async () => {
    const exact = "1 + exp(-t)*cos(x) + exp(-64*t)*sin(8*x)";
    const pde = { domain: CIRCLE, rhs: "diff(u, x, 2)", exact };
    const run = await solve({ pde, time: { end: 12 }, output: { every: 1 } });
    expectMet(run);
    expect(run.events.at(-1).state.restarts).toBe(0);
  });

  it("is met from the start, and not far exceeded, under a reaction that forgets every error", async () => {
    const define = { w: "2 + tanh(20*sin(x - t/4))" };
    const pde = { domain: CIRCLE, define, rhs: "diff(w, t) - 1e6*(u - w)", exact: "w" };
    const run = await solve({ pde, time: { end: 0.2 }, ...often });
    expectMet(run);
    expect(errorOf(run, run.snapshots.at(-1))).toBeGreaterThan(1e-6);
  });

  it("takes long steps through Robertson's stiff reactions", async () => {
    const fields = {
      a: { rhs: "1e4*b*c - 0.04*a", initial: "1 + cos(x)/2" },
      b: { rhs: "0.04*a - 1e4*b*c - 3e7*b^2", initial: 0 },
      c: { rhs: "3e7*b^2", initial: 0 },
    };
    const run = await solve({ pde: { domain: CIRCLE, fields }, time: { end: 40 }, output: { every: 4 } });
    const [a, b, c] = valuesAt(run.network.outputs, [Float64Array.of(Math.PI / 2)], run.last.theta).map(
      ([value]) => value,
    );
    // At x = π/2 the start is the classical one, a = 1.
    for (const ratio of [a / 0.715827, b / 9.18553e-6, c / 0.284164]) expect(ratio).toBeCloseTo(1, 3);
    expect(run.events.filter(({ step }) => step).length).toBeLessThan(200);
  });

  it.each([4e-6, 1e-9])("is met on all of space by a packet of width %d", async (w) => {
    const exact = "exp(-sum(i, (x[i]/w - 1)^2)/(1 + 4*t))/(1 + 4*t)^(d/2)";
    const pde = { dimension: 5, define: { w }, rhs: "w^2*laplace(u)", exact };
    const run = await solve({ pde, time: { end: 0.25 }, output: { every: 0.25 } });
    const [[peak]] = valuesAt(run.network.outputs, Array(5).fill(Float64Array.of(w)), run.last.theta);
    expect(peak * 2 ** 2.5).toBeCloseTo(1, 3);
  });

  it.each([0, 2, 3])("is met after a box on the whole line, whose narrow units go, with the seed %i", async (seed) => {
    const exact = "(erf(x/sqrt(0.4*t)) - erf((x - 0.7)/sqrt(0.4*t)))/2";
    const pde = { rhs: "0.1*diff(u, x, 2)", initial: "if(0 <= x <= 0.7, 1, 0)", exact };
    const run = await solve({ pde, time: { end: 1 }, tolerance: 1e-4, seed, ...often });
    expect(worstError({ ...run, snapshots: run.snapshots.slice(1) }, [-2, 3])).toBeLessThan(1e-4);
    expect(sizes(run).at(-1)).toBeLessThan(130);
  });

  it("holds for a trace field beside a large one", async () => {
    const fields = { p: { rhs: 0, exact: 1000 }, q: { rhs: "-diff(q, x)", exact: "1e-9*exp(2*cos(3*(x - t)))" } };
    const run = await solve({ pde: { domain: CIRCLE, fields }, ...often });
    expect(errorOf({ ...run, exact: [run.exact[1]], network: { outputs: [run.network.outputs[1]] } })).toBeLessThan(
      1e-3,
    );
    expect(run.warnings).toEqual([]);
  });

  it("holds for a small change on a large background", async () => {
    const pde = { domain: CIRCLE, rhs: "-diff(u, x)", exact: "300 + 0.01*exp(3*cos(x - t))" };
    const run = await solve({ pde, ...often });
    expect(errorOf(run) * 300).toBeLessThan(1e-3 * 0.06);
  });

  it("holds from the start for a narrow bump on a large background, between Robin walls", async () => {
    const domain = box({ robin: { coefficient: 2, value: 600 } });
    const pde = { domain, rhs: "1e-4*diff(u, x, 2)", initial: "300 + exp(-((x - 0.6)/0.03)^2)" };
    const run = await solve({ pde, tolerance: 1e-2 });
    const [{ labels, theta }] = run.snapshots;
    const { outputs } = createNetwork(run.problem, run.method.network, labels);
    expect(valuesAt(outputs, [Float64Array.of(0.6)], theta)[0][0]).toBeCloseTo(301, 1);
  });

  it("holds at an unstable state, by going back to the start unseen", async () => {
    // The source holds the solution in place, and any error grows a thousand times.
    const pde = { domain: CIRCLE, define: { g: "exp(2*cos(x - t))" }, rhs: "7*(u - g) + diff(g, t)", exact: "g" };
    const run = await solve({ pde, output: { every: 0.05 } });
    const steps = run.events.flatMap(({ step }) => (step?.accepted ? [step.t] : []));
    expect(run.events.at(-1).state.restarts).toBeGreaterThan(0);
    expect(steps).toEqual(steps.toSorted((a, b) => a - b));
    expect(run.snapshots.map(({ t }) => t)).toEqual(run.times);
    expectMet(run);
  });

  it("holds at the saved times that a step passes over", async () => {
    const run = await solve({ pde: BURGERS, time: { end: 4 }, output: { every: 0.01 } });
    expect(run.events.filter(({ step }) => step).length).toBeLessThan(run.times.length / 3);
    expect(run.snapshots.map(({ t }) => t)).toEqual(run.times);
    expectMet(run);
    const within = run.events.findIndex(({ state, snapshot }) => snapshot?.t > 3 && state.passage);
    const resumed = await eventsFrom(run, JSON.parse(JSON.stringify(run.events[within].state)));
    expect(resumed).toEqual(run.events.slice(within + 1));
  });

  it("is missed with a warning at network.maxUnits, and the run goes on", async () => {
    const run = await solve({ pde: BURGERS, tolerance: 1e-5, network: { maxUnits: 10 }, ...often });
    expect(Math.max(...sizes(run))).toBeLessThanOrEqual(10);
    expect(run.last.t).toBe(1);
    expect(worstError(run)).toBeGreaterThan(1e-5);
    expect(run.warnings).toEqual([expect.stringContaining("network.maxUnits, 10")]);
  });

  it("is refused where the arithmetic cannot give it", async () => {
    const { problem, request, times, context } = load({ pde: BURGERS, tolerance: 1e-6 });
    const refusal = { name: "InputError", details: { path: ["tolerance"] } };
    const single = { ...context, backend: { ...context.backend, epsilon: 2 ** -23 } };
    await expect(prepare(problem, request, times, single)).rejects.toMatchObject(refusal);
    expect(() => resolve(problem, { tolerance: 1e-12 })).toThrow(/finer than float64/);
  });
});

describe("units", () => {
  it("keep a spike that is far narrower than any lattice's samples are apart", async () => {
    const pde = { domain: CIRCLE, rhs: "-u", initial: "2 + sin(x) + 50*exp(-((x - 2)/1e-4)^2)" };
    const run = await solve({ pde, output: { every: 0.1 } });
    const [[peak]] = valuesAt(run.network.outputs, [Float64Array.of(2)], run.last.theta);
    expect(peak * Math.E).toBeCloseTo(52 + Math.sin(2), 0);
  });

  it("go as the solution smooths out, and their changes account for every label", async () => {
    const run = await solve({ pde: BURGERS, tolerance: 1e-4, time: { end: 20 }, output: { every: 0.2 } });
    expect(sizes(run).at(-1)).toBeLessThan(sizes(run)[0] / 2);
    const alive = new Set(run.snapshots[0].labels);
    for (const { changes = [], snapshot } of run.events) {
      for (const { kind, label } of changes) {
        const comes = kind === "birth" || kind === "split";
        expect(alive.has(label)).toBe(!comes);
        if (comes) alive.add(label);
        else alive.delete(label);
      }
      if (snapshot) expect(new Set(snapshot.labels)).toEqual(alive);
    }
  });

  it("are born where a solution sharpens", async () => {
    const run = await solve({ pde: SQUEEZE, ...often });
    expect(errorOf(run, run.last, [-0.5, 0.5])).toBeLessThan(1e-3);
    const late = changesOf(run).filter(({ t, kind }) => t > 0.7 && (kind === "birth" || kind === "split"));
    expect(late.length).toBeGreaterThan(3);
    expect(late.filter(({ centre }) => Math.abs(centre[0]) < 1).length).toBeGreaterThan(0.7 * late.length);
  });

  it("stay at an inflow, where moving ones would all leave", async () => {
    const wave = "sin(6*(x - t))";
    expectMet(await solve({ pde: { domain: box({ dirichlet: wave }), velocity: 1, exact: wave }, time: { end: 2 } }));
  });

  it.each([
    ["a sampler", { sampler: { type: "mixture", samples: 300 } }],
    ["non-negative units", { network: { nonnegative: true }, sampler: { samples: 300 } }],
  ])("move and grow where the config asks for %s", async (_, method) => {
    const exact = "exp(-(2*atan(exp(-0.1*t)*tan(x/2)))^2)/sqrt(pi)";
    const run = await solve({ pde: { velocity: "0.1*sin(x)", initial: normal(0, 0.5), exact }, ...method, ...often });
    expect(run.method.network.frozen).toBeUndefined();
    expect(sizes(run).at(-1)).toBeGreaterThan(sizes(run)[0]);
    expect(errorOf(run, run.last, [-3, 3])).toBeLessThan(1e-3);
  });
});

describe("rough data", () => {
  it("need no fit where diffusion forgets them", async () => {
    const pde = { rhs: "0.1*diff(u, x, 2)", initial: "heaviside(1 - abs(x))" };
    const run = await solve({
      pde: { ...pde, exact: "(erf((1 + x)/sqrt(0.4*t)) + erf((1 - x)/sqrt(0.4*t)))/2" },
      ...often,
    });
    for (const snapshot of run.snapshots.slice(1)) expect(errorOf(run, snapshot)).toBeLessThan(1e-3);
    expect(run.warnings).toEqual([]);
  });

  it.each([0, 1])("may contradict both walls at a fine tolerance, with the seed %d", async (seed) => {
    const mode = (k) => `4/(${k}*pi)*sin(${k}*pi*x)*exp(-0.0677641507610675*(${k}*pi)^2*t)`;
    const exact = [1, 3, 5, 7, 9, 11, 13, 15].map(mode).join(" + ");
    const pde = { domain: box({ dirichlet: 0 }, 0, 1), rhs: "0.0677641507610675*laplace(u)", initial: 1, exact };
    const run = await solve({ pde, tolerance: 1e-4, seed, ...often });
    for (const snapshot of run.snapshots.slice(1)) expect(errorOf(run, snapshot)).toBeLessThan(1e-4);
  });

  it.each([
    ["all of space", { type: "unbounded" }, "1"],
    ["all of space, in two halves that cancel", { type: "unbounded" }, "-1"],
    ["a wide circle", { type: "periodic", lower: -8, upper: 8 }, "1"],
  ])("lose no mass through the tails as they spread on %s", async (_, domain, sign) => {
    const define = {
      left: "erf((x + 0.5)/sqrt(0.4*t)) - erf(x/sqrt(0.4*t))",
      right: "erf(x/sqrt(0.4*t)) - erf((x - 0.5)/sqrt(0.4*t))",
    };
    const initial = `if(abs(x) < 0.5, if(x < 0, ${sign}, 1), 0)`;
    const pde = { domain, define, rhs: "0.1*diff(u, x, 2)", initial, exact: `(${sign}*left + right)/2` };
    const run = await solve({ pde, ...often });
    // An unseen leak ends near the tolerance, at several times the estimate.
    const error = errorOf(run, run.last, [-4, 4]);
    expect(error).toBeLessThan(4e-4);
    expect(error).toBeLessThan(3 * run.last.errorEstimate);
  });

  it.each([{}, { network: { units: 6 } }])("are not stepped over with %j", async (method) => {
    const pulse = {
      rhs: "1e6/sqrt(pi)*exp(-((t - 0.37)*1e6)^2)*cos(x)",
      exact: "1 + (1 + erf((t - 0.37)*1e6))/2*cos(x)",
    };
    expect(errorOf(await solve({ pde: { domain: CIRCLE, ...pulse }, ...method }))).toBeLessThan(1e-3);
  });

  it("reach the inside by diffusion when a wall's value jumps", async () => {
    const domain = box({ x: { lower: { dirichlet: "heaviside(t - 0.5)" }, upper: { dirichlet: 0 } } });
    const pde = { domain, rhs: "0.01*diff(u, x, 2)", initial: 0, exact: "1 - erf(x/sqrt(0.04*(t - 0.5)))" };
    const run = await solve({ pde, output: { every: 0.2 } });
    expect(errorOf(run)).toBeLessThan(1e-3);
    expect(run.warnings).toEqual([]);
  });

  it("end a run that blows up, with the time and the place", async () => {
    const pde = { domain: CIRCLE, rhs: "u^2", initial: "1 + cos(x - 2)" };
    const { name, message } = await solve({ pde, tolerance: 1e-2 }).catch((error) => error);
    const [t, x] = message.match(/t = ([\d.]+).*x = ([\d.]+)/).slice(1);
    expect(name).toBe("NumericalError");
    expect([Number(t), Number(x)]).toEqual([expect.closeTo(0.5, 1), expect.closeTo(2, 1)]);
  });
});

it.each([
  ["frozen units", { pde: BURGERS, tolerance: 1e-2 }],
  [
    "moving units",
    {
      pde: { ...SQUEEZE, velocity: "-x", exact: "sech(x*exp(t))^2" },
      tolerance: 3e-2,
      sampler: { type: "mixture", samples: 100 },
    },
  ],
  ["a return trip", { pde: { domain: CIRCLE, velocity: 1, exact: "exp(cos(x - t))" }, time: { end: 1, return: true } }],
])("goes on from a stored state with the very same events, for %s", async (_, config) => {
  const run = await solve(config);
  expect(errorOf(run)).toBeLessThan(run.method.tolerance);
  const method = JSON.parse(JSON.stringify(run.method));
  for (const share of [0.1, 0.5, 0.8]) {
    const k = Math.floor(share * run.events.length);
    const state = JSON.parse(JSON.stringify(run.events[k].state));
    expect(JSON.stringify(await eventsFrom({ ...run, method }, state))).toBe(JSON.stringify(run.events.slice(k + 1)));
  }
});
