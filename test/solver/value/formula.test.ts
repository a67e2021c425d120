import { expect, it } from "vitest";
import { box, CIRCLE, fit, load, solve } from "../harness.ts";

const QUICK = { time: { end: 0.5 }, sampler: { samples: 200 }, integrator: { rtol: 1e-4 } };

it.each([
  {
    on: "the line",
    pde: { rhs: "-6*u*diff(u, x) - diff(u, x, 3)", initial: "2*sech(x - 20)^2" },
    network: { formula: "height*sech(k*(x - place))^2", parameters: { height: 1.5, k: 0.8, place: 19.6 } },
    last: { height: 2, k: 1, place: 22 },
  },
  {
    on: "an interval",
    pde: { domain: box({ dirichlet: 0 }), rhs: "laplace(u)/pi^2", initial: "sin(pi*x)" },
    network: { formula: "c_1*sin(pi*x) + lift", parameters: { c_1: 2, lift: 0.3 } },
    last: { c_1: Math.exp(-0.5), lift: 0 },
  },
  {
    on: "a circle, for a system",
    pde: {
      domain: CIRCLE,
      fields: { p: { rhs: "diff(q, x)", initial: "sin(x)" }, q: { rhs: "diff(p, x)", initial: "sin(x)" } },
    },
    network: { formula: { p: "sin(x + phase)", q: "a*sin(x + phase)" }, parameters: { a: 0.5, phase: 0.3 } },
    last: { a: 1, phase: 0.5 },
  },
])("follows the user's parameters on $on", async ({ pde, network, last }) => {
  const run = await solve({ pde, network, ...QUICK });
  expect(run.network.parameterNames).toEqual(Object.keys(last));
  expect([...run.last.theta]).toEqual(Object.values(last).map((value) => expect.closeTo(value, 2.5)));
  expect(run.warnings).toEqual([]);
});

const HEAT = { domain: CIRCLE, rhs: "laplace(u)", initial: "abs(sin(x))" };

it("warns that diffusion does not see a kink in the formula", async () => {
  const { warnings } = await fit({ pde: HEAT, network: { formula: "a*abs(sin(x))", parameters: { a: 1 } } });
  expect(warnings).toEqual([expect.stringContaining("kink")]);
});

it.each([
  [{ type: "formula" }, /no network\.formula/],
  [{ formula: "sin(x)" }, /needs network\.parameters/],
  [{ formula: "a*sin(x)", parameters: { a: 1, b: 1 } }, /does not use/],
  [{ formula: "pi*sin(x)", parameters: { pi: 1 } }, /cannot name a parameter/],
  [{ formula: { v: "a*sin(x)" }, parameters: { a: 1 } }, /one formula for each field/],
])("refuses %j", (network, reason) => expect(() => load({ pde: HEAT, network })).toThrow(reason));
