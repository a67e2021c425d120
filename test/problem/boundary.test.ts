import { describe, expect, it } from "vitest";
import { describeProblem } from "../../src/config/describe.ts";
import { configFromObject } from "../../src/config/load.ts";
import { field } from "../../src/graph/build.ts";
import { derivative } from "../../src/graph/derivative.ts";
import { interpret } from "../../src/graph/interpret.ts";
import { randomStream } from "../../src/maths/random.ts";
import { checkBoundarySpelling } from "../../src/problem/boundary/spellings.ts";
import { clockOf, userTime } from "../../src/problem/clock.ts";
import { probesOn } from "../../src/problem/domain/face-points.ts";

const HEAT = { rhs: "laplace(u)", initial: 1 };
const ZEROED = { dirichlet: 0 };
const read = (boundary, { inside, ...pde } = HEAT, time = { end: 1 }) =>
  configFromObject({
    pde: { domain: { type: "box", lower: -1, upper: 1, boundary, ...(inside && { inside }) }, ...pde },
    time,
  });
const stated = (...args) => describeProblem(read(...args)).filter((line) => / on |^x in/.test(line));
const pair = (p, q, rhs = "diff(p, x, 2)") => ({
  fields: { p: { rhs: "q", initial: 0, boundary: p }, q: { rhs, initial: 0, boundary: q } },
});
const PLANE = { ...HEAT, dimension: 2 };

it("a face's name comes before its axis's, and that before the rest", () => {
  const x1 = { neumann: 1, upper: { robin: { coefficient: 2, value: "t" } } };
  expect(stated({ dirichlet: 0, x1, x2: "periodic" }, { ...HEAT, dimension: 3 })).toEqual([
    "x in [-1, 1]^3, periodic in x2, t from 0 to 1",
    "∂u/∂n = 1 on x1.lower",
    "∂u/∂n + 2*u = t on x1.upper",
    "u = 0 on x3.lower, x3.upper",
  ]);
});

it("a field's own conditions come before those for all", () => {
  const fields = {
    p: { rhs: "q", initial: 0, boundary: { x: { lower: { neumann: 2 } } } },
    q: { rhs: "diff(p, x, 2)", initial: 0 },
  };
  expect(stated({ dirichlet: "t" }, { fields }).slice(1)).toEqual([
    "∂p/∂n = 2 on x.lower",
    "p = t on x.upper",
    "q = t on the boundary",
  ]);
});

it("one zero for all fields goes to the fields that it holds, once", () => {
  const fields = { a: { rhs: "laplace(a)", initial: 0 }, b: { rhs: "laplace(b)", initial: 0 } };
  const lines = stated({ zero: ["a - b", "diff(a + b, x)"] }, { fields });
  expect(lines.slice(1)).toEqual(["a - b = 0 on the boundary", expect.stringMatching(/_x = 0 on the boundary/)]);
});

it("a complex Robin coefficient couples the two parts", () => {
  const { conditions } = read({ robin: { coefficient: "2j", value: 1 } }, { ...HEAT, complex: true }).problem;
  expect(conditions.slice(0, 2).map(({ text }) => text)).toEqual(["∂u_re/∂n - 2*u_im = 1", "∂u_im/∂n + 2*u_re = 0"]);
});

it("mass is conserved between reflecting walls only", () => {
  const density = { drift: 1, diffusion: 1, initial: 1 };
  const names = (boundary) => read(boundary, density).problem.conserved.map(({ name }) => name);
  expect([names("reflecting"), names({ neumann: 0 }), names({ ...ZEROED, x: { lower: "reflecting" } })]).toEqual([
    ["mass"],
    [],
    [],
  ]);
});

it.each([
  ["one condition for all faces, needed or not", ZEROED, { dimension: 2, rhs: "-diff(u, x1)", initial: 0 }],
  ["an outflow", { x: { lower: ZEROED, upper: "none" } }, { velocity: 1, initial: 0 }],
  ["outflow at both ends", "none", { velocity: "x", initial: 0 }],
  ["diffusion that vanishes at the ends", "none", { rhs: "(1 - x^2)*diff(u, x, 2)", initial: 0 }],
  ["order three", { x: { lower: ZEROED, upper: { dirichlet: 0, neumann: 0 } } }, { rhs: "-diff(u, x, 3)", initial: 0 }],
  ["a wave held by one field", undefined, pair(ZEROED, "none")],
  ["walls along the drift", "reflecting", { dimension: 2, drift: [1, 0], diffusion: [1, 0], initial: 1 }],
])("takes %s", (_, boundary, pde) => expect(read(boundary, pde).problem.domain.faces.length).toBeGreaterThan(0));

it.each([
  [ZEROED, { rhs: "-diff(u, x, 4)", initial: 0 }, /x.lower needs 2 conditions and has 1: .* order 4/],
  [{ ...ZEROED, x2: { upper: "none" } }, PLANE, /x2.upper needs a condition and has none/],
  [
    { x: { lower: "none", upper: ZEROED } },
    { velocity: 1, initial: 0 },
    /x.lower needs a condition.* carries the solution in/,
  ],
  [{ x: ZEROED }, { velocity: 1, initial: 0 }, /no condition on x.upper, not 1.* carries the solution out/],
  [{ x1: ZEROED, x2: ZEROED }, { ...PLANE, rhs: "diff(u, x1, 2)" }, /no condition on x2.lower.* no derivative/],
  [{ zero: ["u", "diff(u, x)"] }, HEAT, /exactly one condition on x.lower, not 2/],
  [undefined, pair("none", "none"), /x.lower needs a condition/],
  [undefined, pair(ZEROED, ZEROED, "-diff(p, x, 4)"), /x.lower needs 2 conditions and has 1/],
  [{ x1: ZEROED }, PLANE, /condition for u on x2.lower/],
  [{ ...ZEROED, x3: ZEROED }, PLANE, /no such axis/],
  [{ ...ZEROED, x: ZEROED }, PLANE, /one dimension only/],
  [{ x: "periodic" }, pair({ x: ZEROED }, undefined), /x1 is periodic/],
  ["reflecting", HEAT, /needs an equation stated by drift/],
  ["reflecting", { drift: 1, initial: 1 }, /x.lower cannot reflect/],
  [{ zero: "x - 1" }, HEAT, /does not depend on the solution/],
  [ZEROED, { ...PLANE, inside: "-1 - x1^2" }, /no point was found/],
  [ZEROED, { ...PLANE, inside: "3 - x1^2" }, /cuts nothing/],
  [ZEROED, { ...PLANE, inside: "t - x1" }, /cannot change with t/],
  [{ ...ZEROED, x1: { lower: ZEROED } }, { ...PLANE, inside: "x1" }, /does not reach x1.lower/],
  [{ neumann: 0 }, { ...PLANE, inside: "sign(x1)" }, /needs a normal/],
])("refuses %j for %j", (boundary, pde, message) => expect(() => read(boundary, pde)).toThrow(message));

it.each([
  [{ left: ZEROED }, "x1: { lower: ... }"],
  [{ top: 0 }, "x2: { upper: ... }"],
  [{ "y+": { value: 0 } }, "x2: { upper: ... }"],
  [{ "x2.lower": ZEROED }, "x2: { lower: ... }"],
  [{ xmax: ZEROED }, "x1: { upper: ... }"],
  [{ x: { left: ZEROED } }, "Write { lower: ... }"],
  [{ x: { lower: { value: 0 } } }, "{ dirichlet: VALUE }"],
  [{ derivative: 0 }, "{ neumann: VALUE }"],
  [{ type: "mixed" }, "robin: { coefficient"],
  [{ x: [ZEROED, ZEROED] }, "{ lower: ..., upper: ... }"],
  [{ x: { lower: 2 } }, "{ dirichlet: 2 }"],
  [{ x: { lower: "periodic" } }, "for a whole axis"],
  ["no-flux", "reflecting"],
  [{ dirichelt: 0 }, '"dirichlet"'],
])("leads from %j to %s", (boundary, form) => {
  const details = expect.objectContaining({ hint: expect.stringContaining(form) });
  expect(() => checkBoundarySpelling({ domain: { boundary } })).toThrow(expect.objectContaining({ details }));
});

describe("a shape", () => {
  const ball = (dimension) => read(ZEROED, { ...HEAT, dimension, inside: "1 - sum(i, x[i]^2)" }).problem.domain;
  const squares = (points) => points[0].map((_, s) => points.reduce((sum, x) => sum + x[s] ** 2, 0));

  it.each([
    [2, Math.PI, 1e-3],
    [10, Math.PI ** 5 / 120, 0.1],
  ])("in %d dimensions has its volume, uniform points and its surface", (d, volume, slack) => {
    const domain = ball(d);
    expect(Math.abs(domain.volume / volume - 1)).toBeLessThan(slack);
    const points = domain.sample(4000, randomStream(1));
    expect([...domain.contains(points)]).toEqual(Array(4000).fill(1));
    // r^d is uniform from 0 to 1; 0.03 is Kolmogorov's bound for one chance in a thousand.
    const gaps = squares(points)
      .sort()
      .map((square, s) => Math.abs(square ** (d / 2) - s / 4000));
    expect(Math.max(...gaps)).toBeLessThan(0.03);
    expect(domain.faces).toHaveLength(1);
    for (const square of squares(probesOn(domain, domain.faces[0]))) expect(square).toBeCloseTo(1, 7);
  });

  it.each([
    ["x1^2 + x2^2 < 1", Math.PI],
    ["x1^2 + x2^2 <= 1 and x1 > 0", Math.PI / 2],
    ["x1 < 0 or x2 >= 0.5", 2.5],
  ])("can be the condition %s, and then has a normal", (inside, volume) => {
    expect(read({ neumann: 0 }, { ...PLANE, inside }).problem.domain.volume).toBeCloseTo(volume, 2);
  });

  it("holds its surface, and keeps the walls that it reaches", () => {
    const { domain } = read(ZEROED, { ...PLANE, inside: "x1 - x2^2" }).problem;
    expect(domain.faces.map(({ name }) => name)).toEqual(["x1.upper", "the surface of the shape"]);
    expect([...domain.contains([Float64Array.of(0.25, 0.24, 1, 1.1), Float64Array.of(0.5, 0.5, 0, 0)])]).toEqual([
      1, 0, 1, 0,
    ]);
  });
});

describe("backward time", () => {
  const pde = { rhs: "-t*diff(u, x, 2)", terminal: "t*x", exact: "t^2" };

  it("becomes a forward problem in the clock, and is described as it was stated", () => {
    const settled = read({ dirichlet: "t" }, pde, { start: 2, end: 0 });
    const { time } = settled.problem;
    expect([time.start, time.end, userTime(time, time.end), clockOf(time, 2)]).toEqual([-2, 0, 0, -2]);
    // At the clock −1.5 the user's time is 1.5, and the diffusivity is positive.
    const diffusivity = derivative(settled.problem.fields[0].rhs, field("u", [0, 0]));
    expect(interpret([diffusivity], { count: 1, scalars: { t: -1.5 } })[0][0]).toBe(1.5);
    expect(describeProblem(settled).slice(1)).toEqual([
      "x in [-1, 1], t from 2 to 0",
      "u(2, x) = 2*x",
      "u = t on the boundary",
      "exact u = t^2",
    ]);
  });

  it("is needed for a terminal condition", () => expect(() => read(ZEROED, pde)).toThrow(/must then lie after/));
});
