import { describe, expect, it } from "vitest";
import { gaussLegendre } from "../../src/maths/gauss-legendre.ts";
import { randomStream } from "../../src/maths/random.ts";
import { combine, dot } from "../../src/maths/vector.ts";
import { eliminate } from "../../src/solver/adaptive/eliminate.ts";
import { longWaveShares } from "../../src/solver/adaptive/frozen/long-waves.ts";
import { equationsOf } from "../../src/solver/galerkin/equations.ts";
import { inputsOf } from "../../src/solver/galerkin/measure.ts";
import { Mesher } from "../../src/solver/galerkin/mesh.ts";
import { denseSystem } from "../../src/solver/linear/dense.ts";
import { leastSquares } from "../../src/solver/linear/least-squares.ts";
import { sparseAssembler } from "../../src/solver/linear/sparse.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { rearranged } from "../../src/solver/network/resize.ts";
import { Support } from "../../src/solver/network/support.ts";
import { cubatureFor } from "../../src/solver/sampler/cells.ts";
import { box, CIRCLE, load, modelOf, randomTheta, relativeGap, valuesAt } from "./harness.ts";

const random = () => randomStream(0, "local");

/** Units whose widths range over two orders. */
function scatteredUnits(count, d) {
  const stream = random();
  const root = () => stream.uniforms(d).map((u) => 0.003 * 100 ** u);
  return Array.from({ length: count }, () => ({
    mass: stream.normal(),
    mean: stream.uniforms(d).map((u) => 6 * u),
    root: root(),
  }));
}

it.each([1, 2, 7, 32])("Gauss's rule of %d points is exact below twice that degree, and no further", (count) => {
  const { nodes, weights } = gaussLegendre(count);
  const errorAt = (power) =>
    Math.abs(
      (power + 1) *
        dot(
          weights,
          nodes.map((x) => x ** power),
        ) -
        1,
    );
  for (let power = 0; power < 2 * count; power++) expect(errorAt(power)).toBeLessThan(1e-13);
  if (count < 10) expect(errorAt(2 * count)).toBeGreaterThan(1e-9);
});

it.each([1, 2])("cells integrate units of every width in %d dimensions, the better the finer they are", (d) => {
  const units = scatteredUnits(12, d);
  const model = modelOf({ pde: { dimension: d, rhs: 0, initial: "exp(-sum(i, x[i]^2))" }, network: { units: 12 } });
  const theta = model.network.guess({ units });
  const mass = units.reduce((total, unit) => total + unit.mass, 0);
  const errorAt = (refinement) => {
    const { points, weights } = new Mesher(model).mesh(
      { units: 12, theta },
      { tolerance: 1e-12, refinement },
      random(),
    );
    return Math.abs(dot(weights, valuesAt(model.network.outputs, points, theta)[0]) - mass);
  };
  expect(errorAt(1)).toBeLessThan(0.01 * units.reduce((total, unit) => total + Math.abs(unit.mass), 0));
  expect(errorAt(2.2)).toBeLessThan(1e-9);
});

it.each([
  [1, CIRCLE, "isotropic"],
  [2, CIRCLE, "full"],
  [2, box({ dirichlet: "x1" }, 0, 6), "diagonal"],
])("tiles give the dense system in %d dimensions on %j", async (dimension, domain, covariance) => {
  const units = scatteredUnits(100, dimension).map((unit) => ({
    ...unit,
    root: unit.root.map((width) => 0.1 + width),
  }));
  const pde = { dimension, domain, rhs: "laplace(u) - u^2", initial: 1 };
  const [whole, small] = [100, 2].map((count) => modelOf({ pde, network: { units: count, covariance } }));
  const systemOf = (model) =>
    leastSquares(
      equationsOf(model).map(({ value, rhs, weight }) => ({ value, residual: rhs, weight })),
      model.network.blocks,
    );
  const theta = whole.network.guess({ units });
  const { samples, incidence: tiling } = new Mesher(small).mesh({ units: 100, theta }, { tolerance: 1e-11 }, random());
  const inputs = inputsOf(samples, { t: 0, theta });
  const dense = denseSystem(whole.backend, await whole.backend.assembler(systemOf(whole)).run(inputs));
  const tiled = sparseAssembler(small.kernels, small.network.components.axes[0], systemOf(small));
  const sparse = await tiled.assemble(inputs, tiling);
  const direction = randomTheta(whole.network);
  if (dimension > 1) expect(tiling.tiles.length).toBeGreaterThan(1);
  expect(relativeGap([await sparse.multiply(direction)], [await dense.multiply(direction)])).toBeLessThan(1e-9);
  expect(
    relativeGap([sparse.vector, (await tiled.project(inputs, tiling)).vector], [dense.vector, dense.vector]),
  ).toBeLessThan(1e-9);
});

it.each([{ type: "periodic-gaussian" }, { type: "mlp", layers: 2 }, { type: "template" }])(
  "U stays as it is when %j gains units with no coefficient, or is reordered",
  (settings) => {
    const { problem } = load({ pde: { domain: CIRCLE, rhs: 0, initial: "sin(x)" } });
    const [small, large] = [3, 5].map((units) => createNetwork(problem, { ...settings, units }));
    const vector = randomTheta(small);
    const fresh = randomTheta(large).fill(0, 0, 5);
    const points = [random().uniforms(20)];
    const moved = rearranged({ network: small, vector }, large, [2, -1, 0, 1, -1], fresh);
    expect(relativeGap(valuesAt(large.outputs, points, moved), valuesAt(small.outputs, points, vector))).toBeLessThan(
      1e-14,
    );
  },
);

describe("backward elimination", () => {
  // Two units that overlap by 0.999, and one apart from them: the inverse of that Gram matrix.
  const overlap = 0.999;
  const [own, cross] = [1, -overlap].map((entry) => entry / (1 - overlap ** 2));
  const inverse = Float64Array.of(own, cross, 0, cross, own, 0, 0, 0, 1);
  const within = (budget, least = 0) => {
    const kept = { coefficients: Float64Array.of(1, 2, 0.1), budgets: new Float64Array(3).fill(budget) };
    return eliminate(inverse, [kept], [0, 1, 2], 1, least, 2);
  };

  it("takes a large unit that its neighbour can stand in for before a small one that is alone", () => {
    expect(within(0.05)).toMatchObject({ gone: [0], jump: expect.closeTo(Math.sqrt(1 - overlap ** 2), 10) });
    expect(within(0.2)).toMatchObject({ gone: [0, 2], jump: expect.closeTo(Math.sqrt(1.01 - overlap ** 2), 10) });
  });

  it("keeps to its budget unless more must go", () => {
    expect(within(0.01).gone).toEqual([]);
    expect(within(0.01, 1)).toMatchObject({ gone: [0], cost: expect.closeTo(4.47, 2) });
  });
});

it.each([
  [{ type: "unbounded" }, "1 + cos(x1/2)*cos(x2)", "cos(7*x1)"],
  [CIRCLE, "sin(x1) + cos(x1)*sin(x2)", "sin(6*x2)"],
  [box({ dirichlet: 0 }, 0, "2*pi"), "sin(x1/2)*sin(1.5*x2)", "sin(x1)*sin(5*x2)"],
])("a residual's long waves are told from its short ones on %j", (given, long, short) => {
  const fields = { p: { rhs: 0, initial: long }, q: { rhs: 0, initial: short } };
  const { domain, fields: built } = load({ pde: { dimension: 2, domain: given, fields } }).problem;
  const square = { lower: [0, 0], upper: [2 * Math.PI, 2 * Math.PI] };
  const rule = cubatureFor(square, new Support([], domain), { refinement: 3, reach: 1 }, random());
  const [p, q] = valuesAt(
    built.map(({ initial }) => initial),
    rule.points,
    new Float64Array(0),
  ).map((values) => values.map((value, s) => value * Math.sqrt(rule.weights[s])));
  const shares = longWaveShares(rule, domain, [p, q, combine(p, [1], [q])]);
  expect(shares[0]).toBeCloseTo(1, 6);
  expect(shares[1]).toBeCloseTo(0, 6);
  expect(shares[2]).toBeCloseTo(dot(p, p) / (dot(p, p) + dot(q, q)), 6);
});
