import { expect, test } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { createNetworkGraphs, FIELDS } from "../../src/diagnostics/network-graphs.ts";
import { randomStream } from "../../src/maths/random.ts";
import { productGrid } from "../../src/reference/integrals/grid-rule.ts";
import { networksOf } from "../../src/run/networks.ts";
import { backend, box, periodic, unbounded } from "../reference/harness.ts";

test.each([
  ["periodic-gaussian", periodic(0, 1), 400],
  ["gaussian", unbounded, 400],
  ["gaussian", box(0, 1, { dirichlet: "x1" }), 400],
  ["gaussian", box(0, 1, { neumann: 1 }), 5],
  ["gaussian", box(0, 1, { dirichlet: "t*x2", x1: { neumann: "x2" } }), 70],
])(
  "a %s network has the same values padded, piece by piece and on a grid as whole (%#)",
  async (type, domain, units) => {
    const pde = { dimension: 2, domain, rhs: "laplace(u)", initial: "exp(-x1^2 - x2^2)" };
    const { problem } = configFromObject({ pde, time: { end: 1 } });
    const random = randomStream(0, "units");
    const networkOf = networksOf(problem, { type, units, covariance: "diagonal", boundary: "built-in" });
    const bump = () => ({
      mass: 1e-3 * random.normal(),
      mean: random.uniforms(2),
      root: random.uniforms(2).map((u) => 0.01 + 0.02 * u),
    });
    const labels = Array.from({ length: units }, (_, k) => 2 * k + 1);
    const points = [random.uniforms(3000), random.uniforms(3000)];
    const graphs = createNetworkGraphs(problem, networkOf, backend);
    const [first, moved] = [0, 1].map(() => networkOf().guess({ units: Array.from({ length: units }, bump) }));
    const reweighed = first.map((value, k) => (k < units ? -2 * value : value));
    for (const theta of [first, reweighed, moved]) {
      const [whole] = await graphs.evaluate(FIELDS, points, { t: 0, theta });
      const [pieces] = await graphs.evaluate(FIELDS, points, { t: 0, theta, labels });
      expect(Math.max(...whole.map((value, s) => Math.abs(value - pieces[s])))).toBeLessThan(1e-12);
    }
    // The grid is not recognised with its coordinates exchanged.
    const [x, y] = productGrid([random.uniforms(30), random.uniforms(30)]);
    const transposed = (values) => values.map((_, s) => values[30 * (s % 30) + Math.floor(s / 30)]);
    const [plain] = await graphs.evaluate(FIELDS, [x, y].map(transposed), { t: 0.5, theta: moved });
    for (const own of [undefined, labels]) {
      const [onGrid] = await graphs.evaluate(FIELDS, [x, y], { t: 0.5, theta: moved, labels: own });
      expect(Math.max(...transposed(plain).map((value, s) => Math.abs(value - onGrid[s])))).toBeLessThan(1e-11);
    }
    graphs.dispose();
  },
);
