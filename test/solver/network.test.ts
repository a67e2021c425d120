import { describe, expect, it } from "vitest";
import { add } from "../../src/graph/build.ts";
import { gradients, spatialDerivative } from "../../src/graph/derivative.ts";
import { broadcastRows } from "../../src/graph/interpret.ts";
import { topologicalOrder } from "../../src/graph/walk.ts";
import { mixtureValues, widened } from "../../src/maths/gaussian-density.ts";
import { randomStream } from "../../src/maths/random.ts";
import { differenceQuotient } from "../../src/maths/vector.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { leavesOf } from "../../src/solver/network/layout.ts";
import { box, load, randomTheta, relativeGap, valuesAt } from "./harness.ts";

const TORUS = { type: "periodic", lower: [-1, 0], upper: [2, 5] };
const SYSTEM = { fields: { p: { rhs: "q", initial: "sin(x1)*x2" }, q: { rhs: "p", initial: "cos(x1 + x2)" } } };
const COUNT = 6;
const H = 1e-5;

function setUp(settings, pde = {}) {
  const equation = pde.fields ? {} : { rhs: 0, initial: "exp(sin(sum(i, i*x[i])))" };
  const { problem } = load({ pde: { dimension: 2, ...equation, ...pde } });
  const network = createNetwork(problem, { units: 3, ...settings });
  const random = randomStream(0, "points");
  const points = Array.from({ length: problem.dimension }, () => random.uniforms(COUNT));
  return { problem, network, points, theta: randomTheta(network) };
}

const moved = (points, axis, by) =>
  points.with(
    axis,
    points[axis].map((x) => x + by),
  );

describe.each([
  ["isotropic Gaussians", { type: "gaussian" }, {}, 3 * 4],
  ["diagonal Gaussians", { type: "gaussian", covariance: "diagonal" }, {}, 3 * 5],
  ["full Gaussians", { type: "gaussian", covariance: "full" }, { dimension: 3 }, 3 * 10],
  ["non-negative Gaussians", { type: "gaussian", nonnegative: true }, {}, 3 * 4],
  ["periodic Gaussians", { type: "periodic-gaussian", covariance: "diagonal" }, { domain: TORUS }, 3 * 5],
  ["an mlp", { type: "mlp", layers: 3 }, {}, 3 + 9 + 2 * 12],
  ["a periodic mlp", { type: "mlp", layers: 2 }, { domain: TORUS }, 3 + 12 + 12],
  ["a template", { type: "template" }, {}, 3 + 1 + 6],
  ["a system of Gaussians", { type: "gaussian" }, SYSTEM, 3 * 5],
  ["a system in an mlp", { type: "mlp", layers: 1 }, SYSTEM, 6 + 9],
  ["a system of templates", { type: "template" }, SYSTEM, 12 + 2 + 6],
  ["built-in Dirichlet data", { type: "gaussian", boundary: "built-in" }, { domain: box({ dirichlet: "x1*x2" }) }, 12],
  ["built-in Neumann data", { type: "gaussian", boundary: "built-in" }, { domain: box({ neumann: 1 }) }, 12],
])("%s", (_, settings, pde, parameters) => {
  const { network, points, theta } = setUp(settings, pde);

  it(`has ${parameters} parameters with distinct names`, () => {
    expect([theta.length, new Set(network.parameterNames).size]).toEqual([parameters, parameters]);
  });

  it("has the Jacobian that finite differences give", () => {
    for (const output of network.outputs) {
      const roots = gradients(output, leavesOf(network.blocks));
      const found = valuesAt(roots, points, theta).flatMap((values, k) =>
        broadcastRows(roots[k].axes, network.blocks[k].axes).map((row) => values.slice(row * COUNT, (row + 1) * COUNT)),
      );
      const nudged = (k, by) => valuesAt([output], points, theta.with(k, theta[k] + by))[0];
      const truth = Array.from(theta, (_, k) => differenceQuotient(nudged(k, H), nudged(k, -H), 2 * H));
      expect(found).toHaveLength(parameters);
      expect(relativeGap(found, truth)).toBeLessThan(1e-7);
    }
  });

  it.each([[[0, 0, 0, 0]], [[1, 0, 1, 0]]])("has the derivatives along %j that finite differences give", (axes) => {
    let roots = network.outputs;
    for (const axis of axes) {
      const [ahead, behind] = [H, -H].map((by) => valuesAt(roots, moved(points, axis, by), theta));
      roots = roots.map((root) => spatialDerivative(root, axis));
      const truth = ahead.map((values, k) => differenceQuotient(values, behind[k], 2 * H));
      expect(relativeGap(valuesAt(roots, points, theta), truth)).toBeLessThan(1e-6);
    }
  });
});

it("has the paper's 18 parameters for Allen-Cahn, and its 30 for KdV", () => {
  const line = { dimension: 1, domain: { type: "periodic", lower: 0, upper: 1 } };
  expect(setUp({ type: "mlp", layers: 3, units: 2 }, line).theta).toHaveLength(18);
  expect(setUp({ type: "periodic-gaussian", units: 10 }, line).theta).toHaveLength(30);
});

it.each([{ type: "periodic-gaussian" }, { type: "mlp", layers: 1 }, { type: "mlp", layers: 3 }])(
  "%j has the domain's periods and no shorter ones",
  (settings) => {
    const { network, points, theta } = setUp(settings, { domain: TORUS });
    const change = (axis, by) =>
      relativeGap(valuesAt(network.outputs, moved(points, axis, by), theta), valuesAt(network.outputs, points, theta));
    expect(Math.max(change(0, 3), change(1, -5))).toBeLessThan(1e-12);
    expect(Math.min(change(0, 1.5), change(1, 2.5))).toBeGreaterThan(1e-3);
  },
);

describe.each(["isotropic", "diagonal", "full"])("%s covariances", (covariance) => {
  it.each([false, true])("give a mixture that is the graph, and θ from it again; nonnegative: %s", (nonnegative) => {
    const { network, points, theta } = setUp({ type: "gaussian", covariance, nonnegative }, { dimension: 3 });
    const units = network.mixture(theta, 0);
    expect(relativeGap([mixtureValues(units, points)], valuesAt(network.outputs, points, theta))).toBeLessThan(1e-12);
    const signless = theta.map((value, k) => (nonnegative && k < units.length ? Math.abs(value) : value));
    expect(relativeGap([network.guess({ units })], [signless])).toBeLessThan(1e-12);
  });

  it("give each field of a system its mixture, and an envelope of widened units", () => {
    const { network, points, theta } = setUp({ type: "gaussian", covariance }, SYSTEM);
    const envelope = network.mixture(theta, 0).map((unit) => widened({ ...unit, mass: 1 / 3 }, 2));
    const found = [network.mixture(theta, 1), envelope].map((mixture) => mixtureValues(mixture, points));
    expect(relativeGap(found, valuesAt([network.outputs[1], network.envelope(2)], points, theta))).toBeLessThan(1e-12);
  });
});

it.each([
  { type: "gaussian", covariance: "isotropic" },
  { type: "gaussian", covariance: "diagonal" },
  { type: "mlp", layers: 2 },
])("grows the Laplacian's graph of %j linearly with the dimension", (settings) => {
  const size = (dimension) => {
    const { network, points } = setUp(settings, { dimension });
    const terms = points.map((_, i) => [i, i].reduce(spatialDerivative, network.outputs[0]));
    return topologicalOrder([add(...terms)]).length;
  };
  expect(size(40) / size(10)).toBeLessThan(4.5);
});
