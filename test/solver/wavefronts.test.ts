import { expect, it } from "vitest";
import { wavefrontNotes } from "../../src/solver/adaptive/frozen/wavefronts.ts";
import { box, errorOf, load, solve } from "./harness.ts";

const string = ({ p = 0, q = 0, end = 0, rhs = "diff(p, x, 2)" }) => ({
  domain: box({ dirichlet: 0 }),
  fields: {
    p: { rhs: "q", initial: p, boundary: { dirichlet: `(1 - x)*(${end})` } },
    q: { rhs, initial: q, boundary: { dirichlet: `(1 - x)*diff(${end}, t)` } },
  },
});

it.each([
  ["plucked", { p: "min(x, 1 - x)" }, true],
  ["struck", { q: "if(abs(x - 0.5) < 0.1, 1, 0)" }, true],
  ["jerked at the start", { end: "sin(5*t)" }, true],
  ["jerked later", { end: "max(0, t - 0.5)" }, true],
  ["smooth", { p: "sin(pi*x)" }, false],
  ["shaken gently", { end: "sin(5*t)^2" }, false],
  ["given a pulse whose tail touches the wall", { q: "exp(-60*(x - 0.5)^2)" }, false],
  ["given a kink in its velocity", { q: "min(x, 1 - x)" }, false],
  ["plucked and viscous", { p: "min(x, 1 - x)", rhs: "diff(p, x, 2) + 0.01*diff(q, x, 2)" }, false],
])("a string that is %s", (_, data, jumps) => {
  const notes = wavefrontNotes(load({ pde: string(data) }).problem, 1e-3);
  expect(notes).toEqual(jumps ? [expect.stringMatching(/^p has a kink .* q a relative error of about 0\.1\.$/)] : []);
});

it("a plucked string meets the tolerance in its displacement, and what the note says in its velocity", async () => {
  const pde = string({ p: "min(x, 1 - x)" });
  const run = await solve({ pde, time: { end: 0.2 }, tolerance: 1e-2 });
  // By d'Alembert's formula, the peak is cut flat.
  const exact = load({
    pde: {
      fields: {
        p: { rhs: 0, exact: "min(min(x, 1 - x), 0.5 - t)" },
        q: { rhs: 0, exact: "if(abs(x - 0.5) < t, -1, 0)" },
      },
      domain: box({ dirichlet: 0 }),
    },
  }).exact;
  const errorIn = (k) => errorOf({ ...run, exact: [exact[k]], network: { outputs: [run.network.outputs[k]] } });
  expect(errorIn(0)).toBeLessThan(1e-2);
  expect(errorIn(1)).toBeLessThan(0.2);
  expect(run.notes).toHaveLength(1);
  expect(run.warnings).toEqual([]);
});
