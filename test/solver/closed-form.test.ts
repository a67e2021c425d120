import { describe, expect, it } from "vitest";
import { createCpuBackend } from "../../src/backend/cpu/backend.ts";
import { configFromObject } from "../../src/config/load.ts";
import { coordinateColumns } from "../../src/graph/interpret.ts";
import { sampleMixture } from "../../src/maths/mixture.ts";
import { randomStream } from "../../src/maths/random.ts";
import { equationsOf, movingBlocks, WEIGHT } from "../../src/solver/galerkin/equations.ts";
import { closedForm } from "../../src/solver/linear/exact/integrals.ts";
import { leastSquares } from "../../src/solver/linear/least-squares.ts";
import { createNetwork } from "../../src/solver/network/create.ts";
import { fillBlock } from "../../src/solver/network/layout.ts";
import { THETA } from "../../src/solver/network/network.ts";

const backend = createCpuBackend({ threads: 1, blas: false });
const T = 0.3;
const CUBIC = { drift: "(sin(t) - x[i])^3 - 0.5/d*sum(j, x[j] - x[i])", diffusion: 0.05 };
const WAVES = { p: { rhs: "x1*q - p", initial: 1 }, q: { rhs: "laplace(p) + t*diff(q, x1)", initial: 1 } };

/** A network with random parameters: widths about `width`, and centres within about as much of `centre`. */
function setUp(dimension, pde, options = {}, { centre = 0.3, width = 1 } = {}) {
  const initial = pde.fields ? {} : { initial: 1 };
  const domain = { type: "unbounded" };
  const { problem } = configFromObject({ pde: { dimension, domain, ...initial, ...pde }, time: { end: 1 } });
  const settings = { type: "gaussian", units: 3, ...options };
  const network = createNetwork(problem, settings);
  const theta = new Float64Array(network.parameterNames.length);
  const random = randomStream(1, "theta");
  const draw = {
    coefficient: (u) => u + 0.2,
    width: (u) => Math.log(width) + 0.15 * u,
    centre: (u) => centre + 0.6 * width * u,
    shear: (u) => 0.3 * u,
  };
  for (const block of network.blocks) fillBlock(theta, block, () => draw[block.kind](2 * random.uniform() - 1));
  const form = closedForm(problem, settings, network, backend);
  return { problem, network, method: { network: settings }, theta, form };
}

/** What the sampled assembly gives for these points and roots of weights. */
function summed(model, points, weight) {
  const terms = equationsOf(model).map(({ value, rhs, weight }) => ({ value, residual: rhs, weight }));
  return backend.assembler(leastSquares(terms, movingBlocks(model))).run({
    count: weight.length,
    columns: { ...coordinateColumns(points), [WEIGHT]: weight },
    vectors: { [THETA]: model.theta },
    scalars: { t: T },
  });
}

/** The trapezoidal rule, which converges faster than any power for these integrands. */
function quadrature(model, { centre = 0.3, width = 1 } = {}) {
  const d = model.problem.dimension;
  const [nodes, step] = [41, 0.375 * width];
  const node = (s, i) => centre + step * ((Math.floor(s / nodes ** i) % nodes) - (nodes - 1) / 2);
  const weight = new Float64Array(nodes ** d).fill(step ** (d / 2));
  const points = Array.from({ length: d }, (_, i) => weight.map((_, s) => node(s, i)));
  return summed(model, points, weight);
}

/** The largest errors, each relative to the Cauchy-Schwarz bound of its entry. */
function gaps(found, truth) {
  const size = truth.vector.length;
  expect(found.vector).toHaveLength(size);
  const norm = (i) => Math.sqrt(truth.matrix[i * size + i]);
  let [matrix, vector] = [0, 0];
  for (let i = 0; i < size; i++) {
    vector = Math.max(vector, Math.abs(found.vector[i] - truth.vector[i]) / norm(i) / Math.sqrt(truth.targetSquare));
    for (let j = 0; j <= i; j++) {
      matrix = Math.max(matrix, Math.abs(found.matrix[i * size + j] - truth.matrix[i * size + j]) / norm(i) / norm(j));
    }
  }
  return { matrix, all: Math.max(matrix, vector, Math.abs(found.targetSquare / truth.targetSquare - 1)) };
}

async function expectQuadrature(model, place, tolerance = 1e-10) {
  expect(model.form.hasVector).toBe(true);
  const found = await model.form.assemble(T, model.theta);
  expect(gaps(found, await quadrature(model, place)).all).toBeLessThan(tolerance);
}

describe.each(["isotropic", "diagonal", "full"])("%s covariances", (covariance) => {
  const forms = {
    drift: CUBIC,
    velocity: { velocity: "cos(t)*i + x[i]*x1/(1 + t)" },
    rhs: { rhs: "(1 + x1^2)*laplace(u) - diff(diff(u, x1, 2), x[d]) + exp(t)*(x[d] - 1)*u" },
  };
  const cases = Object.keys(forms).flatMap((form) => [false, true].map((nonnegative) => [form, nonnegative]));

  it.each(cases)("match quadrature for %s, nonnegative: %s", async (form, nonnegative) => {
    for (const d of [1, 2, 3]) await expectQuadrature(setUp(d, forms[form], { covariance, nonnegative }));
  });

  it.each([false, true])("match quadrature when frozen, nonnegative: %s", (nonnegative) =>
    expectQuadrature(setUp(2, CUBIC, { covariance, nonnegative, frozen: "fitted" })),
  );

  it("match quadrature for a single unit", () => expectQuadrature(setUp(2, CUBIC, { covariance, units: 1 })));

  it("match quadrature for a system", () => expectQuadrature(setUp(2, { fields: WAVES }, { covariance })));

  it("lose nothing for narrow packets far from the origin", () => {
    // Powers of two, so that the quadrature's nodes are exact.
    const place = { centre: 4096, width: 2 ** -10 };
    return expectQuadrature(setUp(2, { drift: "(4096 - x[i])^3" }, { covariance }, place), place);
  });

  it("match sampling in eight dimensions", async () => {
    const model = setUp(8, CUBIC, { covariance, nonnegative: true, units: 2 });
    const count = 60_000;
    const units = model.network.mixture(model.theta, 0).map((unit) => ({ ...unit, mass: 1 }));
    const points = sampleMixture(units, count, randomStream(1, "points"));
    const inputs = { count, columns: coordinateColumns(points), vectors: { [THETA]: model.theta } };
    const [density] = await backend.evaluator([model.network.envelope(1)]).run(inputs);
    const weight = density.map((q) => 1 / Math.sqrt(count * q));
    expect(model.form.hasVector).toBe(true);
    expect(gaps(await model.form.assemble(T, model.theta), await summed(model, points, weight)).all).toBeLessThan(0.05);
  });
});

describe("the right-hand side", () => {
  it.each([
    { rhs: "u*diff(u, x1)" },
    { rhs: "laplace(u) + exp(-x1^2 - x2^2)" },
    { rhs: "abs(u)" },
    { rhs: "u/(1 + x1^2)" },
    { velocity: "sin(x[i])" },
    { rhs: "((x1 + x2)/20)^1000*u" },
    { fields: { ...WAVES, p: { rhs: "p*q", initial: 1 } } },
  ])("has no closed form in %j, but M has", async (pde) => {
    const model = setUp(2, pde, { covariance: "diagonal" });
    expect(model.form.hasVector).toBe(false);
    expect(gaps(await model.form.assemble(T, model.theta), await quadrature(model)).matrix).toBeLessThan(1e-10);
  });

  it("may be zero", async () => {
    const { form, theta } = setUp(2, { velocity: 0 });
    const { vector, targetSquare } = await form.assemble(T, theta);
    expect([form.hasVector, targetSquare, ...new Set(vector)]).toEqual([true, 0, 0]);
  });
});

it.each([1e-3, 100])("stays in range in 100 dimensions at width %d", async (width) => {
  const { form, theta, network } = setUp(100, { rhs: "-2*u" }, { covariance: "diagonal", units: 1 }, { width });
  const { matrix, vector, targetSquare } = await form.assemble(T, theta);
  const [{ mass, root }] = network.mixture(theta, 0);
  const overlap = Math.exp(-root.reduce((total, w) => total + Math.log(2 * Math.sqrt(Math.PI) * w), 0));
  expect(matrix[0] / overlap).toBeCloseTo(1, 10);
  expect(vector[0] / overlap).toBeCloseTo(-2 * mass, 10);
  expect(targetSquare / overlap).toBeCloseTo(4 * mass ** 2, 10);
  expect(matrix.every(Number.isFinite)).toBe(true);
});

it("keeps nothing of an earlier call when units move far apart", async () => {
  const { form, theta, network } = setUp(1, CUBIC, { units: 2 });
  expect((await form.assemble(T, theta)).matrix[theta.length]).toBeGreaterThan(0);
  theta[network.parameterNames.indexOf("centre1_2")] = 1e6;
  const { matrix, vector } = await form.assemble(T, theta);
  expect(matrix[theta.length]).toBe(0);
  expect(vector).toEqual((await setUp(1, CUBIC, { units: 2 }).form.assemble(T, theta)).vector);
});

it.each(["diagonal", "full"])("passes on %s widths that are not numbers", async (covariance) => {
  const { form, theta, network } = setUp(2, CUBIC, { covariance });
  theta[network.parameterNames.indexOf("log_width1_1")] = Number.NaN;
  expect((await form.assemble(T, theta)).matrix[0]).toBeNaN();
});

it("refuses other networks", () => {
  const { problem } = setUp(1, CUBIC);
  const settings = { type: "mlp", layers: 1, units: 2 };
  expect(() => closedForm(problem, settings, createNetwork(problem, settings), backend)).toThrow(/gaussian network/);
});

it("refuses full covariances in too many dimensions", () => {
  expect(() => setUp(32, { velocity: 1 }, { covariance: "full", units: 1 })).toThrow(/too large/);
});
