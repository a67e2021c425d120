import { expect, it } from "vitest";
import { Memo } from "../../src/solver/memo.ts";
import { prepare } from "../../src/solver/solve.ts";
import { CIRCLE, load } from "./harness.ts";

const pde = { domain: CIRCLE, rhs: "0.2*diff(u, x, 2) - u*diff(u, x)", initial: "exp(3*sin(x))/10" };
const small = { network: { units: 4 }, sampler: { samples: 60 }, integrator: { rtol: 1e-3 } };

it.each([
  ["a long fit", { ...small, fit: { replicates: 2, iterations: 60 } }],
  ["Adam", { ...small, fit: { type: "adam", replicates: 1, iterations: 300 } }],
  ["trial runs", { ...small, fit: { replicates: 3, iterations: 5, select: "trial" } }],
  ["a pilot run", { ...small, fit: { replicates: 2, iterations: 5, select: "pilot" } }],
  ["a growing fit", { pde: { ...pde, initial: "abs(sin(x))" }, tolerance: 1e-4 }],
])("gets through %s in slices, to the same result", async (_, config) => {
  const { problem, request, times, context } = load({ pde, ...config });
  let pulses = 0;
  const stoppingAfter = (limit) => {
    pulses = 0;
    const pulse = async () => {
      if (++pulses > limit) throw new Error("stopped");
    };
    return { ...context, monitor: { ...context.monitor, pulse } };
  };
  const whole = await prepare(problem, request, times, stoppingAfter(Number.POSITIVE_INFINITY));
  const slice = Math.ceil(pulses / 4);

  let [stored, slices, result] = [{}, 0, undefined];
  while (!result && ++slices < 10) {
    const memo = Memo.restore(JSON.parse(JSON.stringify(stored)));
    result = await prepare(problem, request, times, stoppingAfter(slice), memo).catch(({ message }) => {
      expect(message).toBe("stopped");
    });
    stored = memo.stored();
  }
  expect(slices).toBeGreaterThan(3);
  expect(result.state).toEqual(whole.state);
});
