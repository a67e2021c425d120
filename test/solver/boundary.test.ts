import { describe, expect, it } from "vitest";
import { coordinateColumns, interpret } from "../../src/graph/interpret.ts";
import { randomStream } from "../../src/maths/random.ts";
import { largestMagnitude } from "../../src/maths/vector.ts";
import { withFields } from "../../src/problem/boundary/orders.ts";
import { probesOn } from "../../src/problem/domain/face-points.ts";
import { boundaryPenalty, boundaryWarnings, defaultImposition } from "../../src/solver/boundary/boundary.ts";
import { planOf } from "../../src/solver/boundary/plan.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { box, errorOf, load, randomTheta, relativeGap, solve, valuesAt } from "./harness.ts";

const HEAT = { rhs: "laplace(u)", initial: 1 };
const PLATE = { rhs: "-laplace(laplace(u))", initial: 1 };
const robin = (coefficient, value) => ({ robin: { coefficient, value } });
const ends = (lower, upper) => ({ lower, upper });
const problemOf = (dimension, boundary, pde = HEAT, more = {}) =>
  load({ pde: { dimension, domain: { ...box(boundary, -1, "1 + (i - 1)/2"), ...more }, ...pde } }).problem;
const DISC = { inside: "1 - x1^2 - x2^2" };
const HOLE = { inside: "x1^2 + x2^2 - 0.1" };
const MLP = { type: "mlp", layers: 1, units: 3, boundary: "built-in" };

describe("built in, conditions hold for any θ", () => {
  it.each([
    ...[1, 2, 3, 4].map((d) => [`Dirichlet in ${d} dimensions`, d, { dirichlet: "sin(t + prod(i, 1 + x[i]))" }]),
    ["Neumann", 1, { neumann: "t + x^2" }],
    ["Neumann in a rectangle", 2, { neumann: "t + cos(pi*x1)*cos(pi*(x2 + 1)/2.5)" }],
    ["value and slope", 1, { x: ends({ dirichlet: "exp(-t)" }, { neumann: 2 }) }],
    ["Robin with a coefficient that changes", 1, { x: ends(robin("1 + t", 3), robin(2, "sin(t)")) }],
    ["cooling all round", 2, robin(2, "2*exp(-t)")],
    ["held and insulated", 3, { neumann: 0, x1: ends({ dirichlet: 1 }, { dirichlet: "t" }) }],
    ["a channel", 2, { x1: "periodic", x2: ends({ dirichlet: "sin(pi*x1)" }, { neumann: "t*cos(pi*x1)" }) }],
    ["one hot edge", 2, { dirichlet: 0, x2: { upper: { dirichlet: "heaviside(t - 0.5)" } } }],
    [
      "clamped and free",
      1,
      { x: ends({ dirichlet: "t", neumann: 1 }, { zero: ["diff(u, x, 2)", "diff(u, x, 3) - t"] }) },
      PLATE,
    ],
    [
      "a hinged and clamped plate",
      2,
      { x1: { zero: ["u", "diff(u, x1, 2)"] }, x2: { dirichlet: 0, neumann: 0 } },
      PLATE,
    ],
    ["reflecting", 2, "reflecting", { drift: ["-t*x1", "1 - x2"], diffusion: 0.5, initial: 1 }],
    ["a disc", 2, { dirichlet: "t*x1" }, HEAT, DISC],
    ["a disc by its radius", 2, { dirichlet: 0 }, HEAT, { inside: "sqrt(x1^2 + x2^2) <= 0.9" }],
    ["a clamped disc", 2, { dirichlet: 0, neumann: 0 }, PLATE, DISC],
    ["a hot hole", 2, { dirichlet: 1, x1: { dirichlet: 0 }, x2: { dirichlet: 0 } }, HEAT, HOLE],
  ])("%s", (_, dimension, boundary, pde, more) => {
    const problem = problemOf(dimension, boundary, pde, more);
    expect([defaultImposition(problem), planOf(problem).penalised.length]).toEqual(["built-in", 0]);
    const network = createNetwork(problem, MLP);
    const [theta, other] = [randomTheta(network), randomTheta(network, 0.9)];
    for (const { face, residual } of problem.conditions) {
      const [values] = valuesAt(
        withFields(problem, network.outputs, [residual]),
        probesOn(problem.domain, face),
        theta,
        0.7,
      );
      expect(values.length).toBeGreaterThan(0);
      expect(largestMagnitude(values)).toBeLessThan(more ? 1e-7 : 1e-11);
    }
    const points = problem.domain.sample(20, randomStream(0));
    expect(relativeGap(...[theta, other].map((p) => valuesAt(network.outputs, points, p)))).toBeGreaterThan(1e-6);
  });
});

it.each([
  ["a nonlinear condition", 1, { dirichlet: 1, x: { upper: { zero: "diff(u, x) + u^4" } } }, {}, ["x.upper"]],
  ["a flux beside a held wall", 2, { dirichlet: 0, x1: { lower: { neumann: 1 } } }, {}, ["x1.lower"]],
  [
    "a flux that comes only after the end",
    2,
    { dirichlet: 0, x1: { lower: { neumann: "heaviside(t - 5)" } } },
    {},
    ["x1.lower"],
  ],
  ["data with a jump", 2, { dirichlet: 0, x2: { upper: { dirichlet: "if(abs(x1) < 0.5, 1, 0)" } } }, {}, ["x2.upper"]],
  ["a curved insulator", 2, { neumann: 0 }, DISC, ["the surface of the shape"]],
  [
    "a shape with a cone",
    2,
    { dirichlet: 0 },
    { inside: "exp(-sqrt(x1^2 + x2^2)) - 0.5" },
    ["the surface of the shape"],
  ],
  ["a shape without a slope", 2, { dirichlet: 0 }, { inside: "(1 - x1^2 - x2^2)^3" }, ["the surface of the shape"]],
  ["data with a pole within", 2, { dirichlet: "x1/sqrt(x1^2 + x2^2)" }, DISC, ["the surface of the shape"]],
  ["a hole that does not repeat", 2, { dirichlet: 0, x1: "periodic" }, HOLE, ["the surface of the shape"]],
])("a penalty takes %s", (_, dimension, boundary, more, faces) => {
  const { penalised } = planOf(problemOf(dimension, boundary, HEAT, more));
  expect(penalised.map(({ face }) => face.name)).toEqual(faces);
});

it("uniform data that cannot be built in exactly get a penalty, or a warning if a config insists", () => {
  const problem = problemOf(2, { neumann: "x1" });
  expect(defaultImposition(problem)).toBe("penalty");
  expect(boundaryWarnings(problem, "penalty")).toEqual([]);
  expect(boundaryWarnings(problem, "built-in")).toEqual([expect.stringMatching(/contradict/)]);
});

it.each([
  [2, "integral(u)", []],
  [4, "integral(u)/integral(1)", []],
  [4, "integral(u)", [expect.stringMatching(/volume is known to about 0.4%/)]],
])("over a ball in %d dimensions, %s is warned of if the volume puts it in doubt", (dimension, term, warnings) => {
  const pde = { rhs: `laplace(u) + ${term}`, initial: 1 };
  const problem = problemOf(dimension, { dirichlet: 0 }, pde, { upper: 1, inside: "1 - sum(i, x[i]^2)" });
  expect(boundaryWarnings(problem, "built-in")).toEqual(warnings);
});

it("one condition for all faces lets a pulse leave", async () => {
  const pde = { domain: box({ dirichlet: 0 }), velocity: 1, exact: "exp(-100*(x - 0.5 - t)^2)" };
  const run = await solve({ pde, time: { end: 0.5 }, network: { units: 2 }, fit: { replicates: 1 } });
  expect(errorOf(run)).toBeLessThan(1e-3);
});

it("a penalty's mismatch vanishes for a function that meets the conditions, whatever multiplies them", () => {
  const sizeFor = (factor, exact) => {
    const boundary = {
      zero: `${factor}*(x1*diff(u, x1) + x2*diff(u, x2) + 0.2*u)`,
      x1: { dirichlet: "exp(-1 - x2^2)" },
      x2: robin("2*abs(x2)", 0),
    };
    const { problem, ...loaded } = load({
      pde: { dimension: 2, domain: { ...box(boundary, -1, 1), ...HOLE }, ...HEAT, exact },
    });
    const penalty = boundaryPenalty(problem, "penalty");
    const points = problem.domain.sample(200, randomStream(0));
    const columns = { ...coordinateColumns(points), ...penalty.columns(points) };
    return largestMagnitude(interpret([penalty.mismatches(loaded.exact)[0].value], { count: 200, columns })[0]);
  };
  expect(sizeFor(1, "exp(-x1^2 - x2^2)")).toBeLessThan(1e-8);
  const wrong = "exp(-x1^2 - x2^2) + (1 - x1^2)*(1 - x2^2)^2";
  expect(sizeFor(1, wrong)).toBeGreaterThan(0.01);
  expect(sizeFor(1e-6, wrong)).toBeCloseTo(sizeFor(1, wrong), 10);
});

it.each([
  [{ neumann: 0 }, "-x2", [expect.stringMatching(/x2.lower and x2.upper.*reflecting/)]],
  [{ neumann: 0 }, "sin(pi*(x2 + 1)/2.5)", []],
  [{ x1: { neumann: 0 }, x2: "reflecting" }, "-x2", []],
])("mass that drifts through %j with %s is warned of", (boundary, drift, warnings) => {
  const problem = problemOf(2, boundary, { drift: [0, drift], diffusion: 1, initial: 1 });
  expect(boundaryWarnings(problem, "built-in")).toEqual(warnings);
});

it.each([
  ["radiation", { x: ends({ dirichlet: "known" }, { zero: "diff(u - known, x) + u^4 - known^4" }) }, "diff(u, x, 2)"],
  ["order four", { zero: ["u - known", "diff(u - known, x, 2)"] }, "-diff(u, x, 4)"],
])("a run meets a known solution: %s", async (_, boundary, rhs) => {
  const pde = { domain: box(boundary), define: { known: "exp(-t)*sin(x + 1)" }, rhs, exact: "known" };
  const run = await solve({ pde, time: { end: 0.5 }, network: { units: 6 }, fit: { replicates: 1 } });
  expect(errorOf(run)).toBeLessThan(1e-3);
});
