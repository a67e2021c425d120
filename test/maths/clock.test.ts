import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { constant } from "../../src/graph/build.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { substitute } from "../../src/graph/walk.ts";
import { equationTime, finalClock, savedTimes } from "../../src/problem/clock.ts";
import { legsOf } from "../../src/problem/legs.ts";

describe("saved times", () => {
  it("are the decimals that people type, and include the end", () => {
    expect(savedTimes({ start: 0, end: 0.35, return: false }, 0.1)).toEqual([0, 0.1, 0.2, 0.3, 0.35]);
    expect(savedTimes({ start: 1, end: 2, return: false }, 5)).toEqual([1, 2]);
  });

  it("include the turn of a return trip", () => {
    expect(savedTimes({ start: 1, end: 1.5, return: true }, 0.4)).toEqual([1, 1.4, 1.5, 1.8, 2]);
  });

  it("divide a span into as many equal intervals as were asked for", () => {
    const thousandths = (min, max) => fc.integer({ min, max }).map((k) => k / 1000);
    const parts = fc.integer({ min: 1, max: 200 });
    const property = fc.property(
      thousandths(-5000, 5000),
      thousandths(10, 50_000),
      parts,
      fc.boolean(),
      (start, span, count, back) => {
        const time = { start, end: start + span, return: back };
        const times = savedTimes(time, span / count);
        expect([times.length, times[0], times.at(-1)]).toEqual([(back ? 2 : 1) * count + 1, start, finalClock(time)]);
        expect(times.slice(1).every((t, k) => Math.abs(((t - times[k]) * count) / span - 1) < 1e-6)).toBe(true);
      },
    );
    fc.assert(property, { seed: 1 });
  });
});

describe("a return trip", () => {
  const time = { start: 1, end: 3, return: true };
  const legsFor = (pde, span = time) => {
    const domain = { type: "box", lower: 0, upper: 1, boundary: { dirichlet: "t^2" } };
    return legsOf(configFromObject({ pde: { dimension: 1, domain, initial: 1, ...pde }, time: span }).problem);
  };
  /** At x = 0.5, with every unknown and derivative equal to 2. */
  const at = (roots, t) =>
    interpret(
      substitute(roots, (leaf) => (leaf.op === "field" ? constant(2) : undefined)),
      { count: 1, columns: { x1: Float64Array.of(0.5) }, scalars: { t } },
    ).map(([value]) => value);

  it("turns the equation's time round at the end", () => {
    expect([1, 3, 3.5, finalClock(time)].map((clock) => equationTime(time, clock))).toEqual([1, 3, 2.5, 1]);
  });

  it("is two one-way legs", () => {
    expect(legsFor({ rhs: "u" }).map((leg) => leg.time)).toEqual([
      { start: 1, end: 3, return: false },
      { start: 3, end: 5, return: false },
    ]);
    expect(legsFor({ rhs: "u" }, { end: 1 })).toHaveLength(1);
  });

  it.each([{ rhs: "t*u + x" }, { velocity: "t + x" }, { drift: "t*x", diffusion: "t" }])("retraces %j", (pde) => {
    const [outward, back] = legsFor(pde);
    const motion = ({ fields, form }) =>
      [fields[0].rhs, form.velocity ?? form.drift ?? [], form.diffusionMatrix?.[0] ?? []].flat();
    expect(at(motion(back), 3.5)).toEqual(at(motion(outward), 2.5).map((value) => -value));
    expect(at([back.conditions[0].residual], 3.5)).toEqual(at([outward.conditions[0].residual], 2.5));
  });
});
