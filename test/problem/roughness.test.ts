import { describe, expect, it } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { TIME } from "../../src/graph/build.ts";
import { derivative } from "../../src/graph/derivative.ts";
import { coordinateColumns, interpret } from "../../src/graph/interpret.ts";
import { nodesOfKind } from "../../src/graph/walk.ts";
import { featuresAlong, featuresOf } from "../../src/problem/roughness/features.ts";
import { interpolantOf } from "../../src/tables/interpolant.ts";

const BOX = { type: "box", lower: 0, upper: 1, boundary: { dirichlet: 0 } };
const load = (pde, tolerance) =>
  configFromObject({ pde: { domain: BOX, initial: 0, ...pde }, time: { end: 1 }, tolerance });
const sourced = (source, pde) => load({ rhs: `laplace(u) + ${source}`, ...pde }).problem;

describe("features", () => {
  it.each([
    "exp(-((t - c)/w)^2)*(1 + x)",
    "1e9*t + sech((t - c)/w)",
    "1/(1 + ((t - c)/w)^2)",
    "tanh((t - c + w)/w) - tanh((t - c - w)/w)",
    "exp(-(t - c)^2/w^2 - (x - 0.5)^2)",
    "if(abs(t - c) < w, u, 0)",
    "max(0, 1 - abs(t - c)/w)",
    "exp((cos(t - c) - 1)/w^2)",
  ])("keep a step from passing over %s", (source) => {
    const [c, w] = [0.31416, 1e-6];
    const { breakpoints } = featuresOf(sourced(source, { define: { c, w } }), "t");
    const next = breakpoints.findIndex((t) => t > c + w / 7);
    expect(breakpoints[next] - breakpoints[next - 1]).toBeLessThan(5 * w);
    expect(breakpoints.length).toBeLessThan(60);
  });

  it("bracket every switch of a square wave in boundary data", () => {
    const domain = { ...BOX, boundary: { dirichlet: "if(mod(t, 0.3) < 0.1, x, 0)" } };
    const { breakpoints, switches } = featuresOf(sourced("0", { domain }), "t");
    expect(breakpoints).toEqual([0.1, 0.3, 0.4, 0.6, 0.7, 0.9].map((t) => expect.closeTo(t, 14)));
    for (const [before, after] of switches) expect(after - before).toBeLessThan(1e-14);
  });

  it("count a switch once, however often and in whatever way it is written", () => {
    expect(featuresOf(sourced("sign(x - 0.3) + abs(10*x - 3) + min(x^2, 0.09)"), 0).switches).toHaveLength(1);
  });

  it("find a small source along each of many axes, and a start on all of space", () => {
    const problem = sourced("exp(-sum(i, (x[i] - i/11)^2)/1e-8)", { dimension: 10 });
    const { breakpoints } = featuresOf(problem, 6);
    expect(breakpoints.filter((x) => Math.abs(x - 7 / 11) < 3e-4).length).toBeGreaterThan(3);
    const slab = sourced("0", { domain: { type: "unbounded" }, initial: "heaviside(1e-3 - abs(x - 700))" });
    expect(featuresOf(slab, 0).breakpoints).toEqual([699.999, 700, 700.001].map((x) => expect.closeTo(x, 9)));
  });

  it("count only where and when a moving spot is, and all along a front or from a wall", () => {
    const near = (...point) => point.map((value) => [value - 0.01, value + 0.01]);
    const narrowestOf = (...stated) => featuresOf(sourced(...stated), 0).narrowestIn;
    const spot = narrowestOf("exp(-((x1 - 0.2 - t/100)^2 + (x2 - 0.2 - t/2)^2)/1e-4)", { dimension: 2 });
    expect(Math.max(spot(near(0.1, 0.2, 0.25)), spot(near(0.9, 0.2, 0.65)))).toBeLessThan(0.02);
    expect(Math.min(spot(near(0.9, 0.2, 0.25)), spot(near(0.1, 0.2, 0.65)))).toBe(Infinity);
    const domain = { ...BOX, boundary: { dirichlet: "x2*exp(-(x1 - 0.2)^2/1e-4)" } };
    for (const narrowest of [
      narrowestOf("tanh(100*(x1 - 0.2))", { dimension: 2 }),
      narrowestOf("0", { dimension: 2, domain }),
    ]) {
      expect(narrowest(near(0.5, 0.2, 0.5))).toBeLessThan(1 / 16);
    }
  });

  it("find one reading that stands out of a noisy table, and not the noise", () => {
    const knots = Float64Array.from({ length: 1001 }, (_, k) => k / 1000);
    const values = knots.map((_, k) => (k === 617 ? 1 : 0) + 0.02 * Math.sin(k * k));
    const root = interpolantOf({ axes: [{ knots }], values }, "noisy").at([TIME]);
    const { narrow } = featuresAlong([root], { variables: [TIME], box: [[0, 1]], along: 0 });
    expect(narrow).toContainEqual([expect.closeTo(0.616, 12), expect.closeTo(0.617, 12)]);
    expect(narrow.length).toBeLessThan(8);
  });

  it("are none in ordinary data", () => {
    const problem = sourced("exp(-t)*sin(40*t)*x^3/(1 + x^2) + tanh(3*x - t) + abs(u)", {
      initial: "exp(-9*(x - 0.5)^2)",
    });
    expect([featuresOf(problem, "t").breakpoints, featuresOf(problem, 0).breakpoints]).toEqual([[], []]);
  });
});

/** The steady state of a u_xx + b u_x = 0 has the slope exp(−∫ b/a). Returns ∫ slope over [0, 1], and the last slope. */
function steadyState({ problem }) {
  const { rhs } = problem.fields[0];
  const count = 20_000;
  const x = Float64Array.from({ length: count }, (_, s) => (s + 0.5) / count);
  const factors = [2, 1].map((order) =>
    derivative(
      rhs,
      nodesOfKind([rhs], "field").find(({ along }) => along.length === order),
    ),
  );
  const [a, b] = interpret(factors, { count, columns: coordinateColumns([x]) });
  let [logSlope, rise] = [0, 0];
  for (let s = 0; s < count; s++) {
    rise += Math.exp(logSlope - b[s] / a[s] / count / 2) / count;
    logSlope -= b[s] / a[s] / count;
  }
  return { rise, slope: Math.exp(logSlope) };
}

describe("a jump under a derivative", () => {
  it.each([
    "if(x < 0.4, 50, 1)",
    "1 + 49*heaviside(0.4 - x)",
    "25.5 - 24.5*(x - 0.4)/abs(x - 0.4)",
    "25.5 - 24.5*(x - 0.4)/abs(0.4 - x)",
    "25.5 + 24.5*sqrt((x - 0.4)^2)/(0.4 - x)",
    "50 - 49*floor(x + 0.6)",
    "if(x^2 >= 0.16, 1, 50)",
  ])("keeps the flux and the resistance of %s", (k) => {
    const loaded = load({ define: { k }, rhs: "diff(k*diff(u, x), x)" });
    const { rise, slope } = steadyState(loaded);
    expect(slope).toBeCloseTo(50, 6);
    expect(Math.abs(rise / (0.4 + 0.6 * 50) - 1)).toBeLessThan(1e-5);
    expect(loaded).toMatchObject({ notes: [expect.stringContaining("(at x = 0.4)")], warnings: [] });
  });

  it("keeps a layer that is thinner than the tolerance", () => {
    const { rise, slope } = steadyState(load({ rhs: "diff(if(x > 0.4 and x < 0.42, 0.1, 1)*diff(u, x), x)" }, 0.05));
    expect([rise, slope]).toEqual([expect.closeTo(1.18, 4), expect.closeTo(1, 6)]);
  });

  it.each(["if(mod(x, 0.25) < 0.1, 4, 1)", "1 + 3*mod(floor(4*x + 0.6) + floor(4*x) + 1, 2)"])(
    "keeps the resistance of the laminate %s",
    (k) => {
      const loaded = load({ define: { k }, rhs: "diff(k*diff(u, x), x)" });
      expect(steadyState(loaded)).toEqual({ rise: expect.closeTo(0.4 + 0.6 * 4, 4), slope: expect.closeTo(4, 4) });
      expect(loaded.warnings).toEqual([]);
    },
  );

  it("counts where the product rule was applied by hand", () => {
    const loaded = load({ define: { k: "if(x < 0.4, 3, 1)" }, rhs: "diff(k, x)*diff(u, x) + k*diff(u, x, 2)" });
    expect(steadyState(loaded).slope).toBeCloseTo(3, 6);
  });

  it("counts at the seam of a periodic cell", () => {
    const domain = { type: "periodic", lower: 0, upper: 1 };
    expect(steadyState(load({ domain, rhs: "diff(if(x < 0.4, 50, 1)*diff(u, x), x)" })).slope).toBeCloseTo(1, 3);
  });

  it.each(["abs(x - 1) < 1", "(x - 1)^2 < 1"])("has a layer of the usual width at 0, where %s is rounded", (inside) => {
    const domain = { ...BOX, lower: -3, upper: 3 };
    const { notes, problem } = load({ domain, rhs: `diff(if(${inside}, 4, 1)*diff(u, x), x)` });
    expect(notes[0]).toContain("(at x = 0, at x = 2)");
    const { rhs } = problem.fields[0];
    const slope = nodesOfKind([rhs], "field").find(({ along }) => along.length === 1);
    const points = [Float64Array.of(0.002, 1.998)];
    const [[left, right]] = interpret([derivative(rhs, slope)], { count: 2, columns: coordinateColumns(points) });
    expect(left).toBeGreaterThan(10);
    expect(left / right).toBeCloseTo(-1, 1);
  });

  it("is found in a small inclusion", () => {
    const k = "if(0.3 < x1 < 0.301 and 0.7 < x2 < 0.701, 5, 1)";
    const { notes } = load({ dimension: 2, define: { k }, rhs: "sum(i, diff(k*diff(u, x[i]), x[i]))" });
    expect(notes[0]).toContain("at x1 = 0.3, at x1 = 0.301, at x2 = 0.7, at x2 = 0.701");
  });

  it.each([
    "diff((1 + abs(x - 0.5))*diff(u, x), x)",
    "laplace(abs(u)*u)",
    "laplace(max(u, 0)^1.5)",
    "laplace(u) + diff(sign(x)*u, x) + sign(x - 0.5)",
  ])("is not seen in %s", (rhs) => expect(load({ rhs })).toMatchObject({ notes: [], warnings: [] }));

  it.each([
    ["laplace(max(u - 1, 0) + min(u, 0))", /jumps where u - 1 changes sign/],
    ["diff(if(mod(x + t, 0.5) < 0.2, 1, 2)*diff(u, x), x)", /could not be smoothed/],
    ["laplace(if(x < 0.5, 1, 2)*u)", /the solution jumps too/],
  ])("gets a warning in %s", (rhs, warning) => expect(load({ rhs }).warnings[0]).toMatch(warning));
});
