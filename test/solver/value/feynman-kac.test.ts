import { expect, it } from "vitest";
import { erf } from "../../../src/maths/erf.ts";
import { referenceFor } from "../../reference/harness.ts";
import { focus } from "./harness.ts";

const normal = (z) => (1 + erf(z / Math.SQRT2)) / 2;

async function priceOf(pde, paths = 20_000) {
  const { last } = await referenceFor(pde, { end: 1 }, { type: "feynman-kac", paths });
  return (await last()).atFocus;
}

it("gives Margrabe's price of an exchange between correlated assets, within its standard error", async () => {
  const rhs = "0.045*x1^2*diff(u, x1, 2) + 0.02*x2^2*diff(u, x2, 2) + 0.5*0.06*x1*x2*diff(diff(u, x1), x2)";
  const { value, standardError } = await priceOf({ dimension: 2, domain: focus(10), rhs, initial: "max(x1 - x2, 0)" });
  const price = 10 * (2 * normal(Math.sqrt(0.09 + 0.04 - 0.06) / 2) - 1);
  expect(Math.abs(value - price)).toBeLessThan(3 * standardError);
  expect(standardError / price).toBeLessThan(0.015);
});

it("takes a source, a discount and a drift to second order in its steps", async () => {
  const pde = { domain: focus(1), rhs: "x*diff(u, x) - x*u/10 + 0.3*x", initial: "x + 3" };
  const { value, standardError } = await priceOf(pde, 100);
  // Along x = eˢ, u − 3 is only discounted. Euler's steps alone would miss by 1e-2.
  expect(Math.abs(value / (3 + Math.E * Math.exp((1 - Math.E) / 10)) - 1)).toBeLessThan(5e-4);
  expect(standardError).toBeLessThan(1e-9);
});

it.each(["laplace(u) - u^2", "laplace(u) + max(u, 0)", "laplace(u) + heaviside(u)"])("refuses %s", (rhs) =>
  expect(priceOf({ domain: focus(0), rhs, initial: "x" })).rejects.toThrow(/linear in u/),
);
