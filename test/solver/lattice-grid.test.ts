import { describe, expect, it } from "vitest";
import { randomStream } from "../../src/maths/random.ts";
import { combine, dot } from "../../src/maths/vector.ts";
import { resolveAdaptive } from "../../src/solver/adaptive/defaults.ts";
import { fitTrajectory } from "../../src/solver/adaptive/fit.ts";
import { latticeOf } from "../../src/solver/adaptive/frozen/lattice.ts";
import { frozenScheme } from "../../src/solver/adaptive/frozen/scheme.ts";
import { scatteredAnew } from "../../src/solver/adaptive/refit.ts";
import { equationsOf } from "../../src/solver/galerkin/equations.ts";
import { inputsOf } from "../../src/solver/galerkin/measure.ts";
import { Mesher } from "../../src/solver/galerkin/mesh.ts";
import { Grid } from "../../src/solver/linear/kronecker/grid.ts";
import { localAssembler, localEvaluator } from "../../src/solver/linear/local.ts";
import { Memo } from "../../src/solver/memo.ts";
import { linesOf } from "../../src/solver/network/product.ts";
import { box, CIRCLE, errorOf, eventsFrom, fit, load, modelOf, relativeGap, solve } from "./harness.ts";

const WAVE = { p: { rhs: "q", initial: 0 }, q: { rhs: "laplace(p) - p^3", initial: 0 } };

function onLattice(pde, counts) {
  const model = modelOf({ pde, network: { units: 2, covariance: "diagonal", frozen: "fitted" } });
  const mesher = new Mesher(model);
  const random = randomStream(0, "lattice");
  const lattice = latticeOf(model.problem.domain, counts, random);
  const units = lattice.length;
  const theta = mesher.networkOf(units).guess({ units: lattice });
  const direction = random.normals(units * model.problem.fields.length);
  theta.set(random.normals(direction.length));
  const mesh = mesher.mesh({ units, theta }, { tolerance: 1e-12 }, random);
  const terms = equationsOf(model).map(({ value, rhs, weight }) => ({ value: rhs, residual: value, weight }));
  return { model, mesher, mesh, theta, units, direction, terms, inputs: inputsOf(mesh.samples, { t: 0.3, theta }) };
}

describe("a lattice on a grid", () => {
  it.each([
    [
      "a periodic fourth derivative",
      { domain: CIRCLE, rhs: "u*diff(u, x2) - laplace(laplace(u))", initial: 1 },
      [20, 16],
    ],
    ["Neumann walls", { domain: box({ neumann: "t" }), rhs: "(1 + x1*x2)*laplace(u)", initial: 1 }, [18, 17]],
    ["two fields between Dirichlet walls", { domain: box({ dirichlet: "x1*t" }), fields: WAVE }, [17, 18]],
    ["three dimensions", { domain: CIRCLE, rhs: "diff(diff(u, x1), x3) + sin(x2)*u", initial: 1 }, [6, 8, 7]],
  ])("has the values and the system of its units one by one, for %s", async (_, pde, counts) => {
    const { model, mesher, mesh, theta, units, direction, terms, inputs } = onLattice(
      { ...pde, dimension: counts.length },
      counts,
    );
    const tiling = { units, tiles: [{ first: 0, count: inputs.count, units: [...Array(units).keys()] }] };
    expect(mesh.incidence).toBeInstanceOf(Grid);
    expect(mesher.linesOf({ units, theta }).map((line) => line.units)).toEqual(counts);
    const evaluate = localEvaluator(model, [terms[0].value]);
    expect(relativeGap(await evaluate(inputs, mesh.incidence), await evaluate(inputs, tiling))).toBeLessThan(1e-11);
    const { assemble } = localAssembler(model, terms);
    const partsOf = async (system) => [system.vector, system.diagonal, await system.multiply(direction)];
    const [found, truth] = [
      await partsOf(await assemble(inputs, mesh.incidence)),
      await partsOf(await assemble(inputs, tiling)),
    ];
    for (const k of found.keys()) expect(relativeGap([found[k]], [truth[k]])).toBeLessThan(1e-10);
  });

  it("solves a stiff system to three digits in its own norm", async () => {
    const pde = { dimension: 2, domain: box({ dirichlet: 0 }), rhs: "u - 0.01*(1 + x1)*laplace(u)", initial: 0 };
    const { model, mesh, direction, terms, inputs } = onLattice(pde, [24, 20]);
    const system = await localAssembler(model, terms).assemble(inputs, mesh.incidence);
    const load = await system.multiply(direction);
    const error = combine(await system.factor(system.diagonal.map((entry) => 1e-12 * entry))(load), [-1], [direction]);
    expect(Math.sqrt(dot(error, await system.multiply(error)) / dot(direction, load))).toBeLessThan(3e-3);
  });

  it("is not mistaken for units of which one has moved", () => {
    const { model, theta, units } = onLattice({ dimension: 2, domain: CIRCLE, rhs: 0, initial: 1 }, [20, 16]);
    expect(linesOf(model.problem, { units, theta: theta.with(theta.length - 30, 0.1) })).toBeUndefined();
  });
});

it("gives way to fewer units only if those hold the solution", async () => {
  const { problem, request, times, context } = load({ pde: { domain: CIRCLE, rhs: "-u", initial: "exp(9*cos(x))" } });
  const scheme = frozenScheme({ ...context, problem, times }, resolveAdaptive(problem, request));
  const random = (...purpose) => randomStream(0, ...purpose);
  const controls = { problem, scheme, tolerance: 1e-4, maxUnits: 200, maxGridUnits: 200, epsilon: 2 ** -52, random };
  const { trajectory: fine } = await fitTrajectory({ ...controls, tolerance: 1e-8 }, new Memo());
  const found = await scatteredAnew(controls, fine);
  expect(found.labels.length).toBeLessThan(fine.labels.length);
  expect(await scheme.distance(fine, found, 1e-8, random())).toBeLessThan(1e-4);
  expect(await scatteredAnew({ ...controls, maxUnits: 2 }, fine)).toBeUndefined();
});

describe("a run", () => {
  it("follows filaments on ever finer lattices, and resumes on them to the same numbers", async () => {
    const pde = { dimension: 2, domain: CIRCLE, velocity: ["sin(x2)", 0], exact: "exp(cos(x1 - t*sin(x2)))" };
    const run = await solve({ pde, time: { end: 10 }, output: { every: 2 } });
    expect(run.last.labels.length).toBeGreaterThan(500);
    expect(linesOf(run.problem, { units: run.last.labels.length, theta: run.last.theta })).toBeDefined();
    expect(errorOf(run)).toBeLessThan(1e-3);
    expect(run.warnings).toEqual([]);
    const resumed = await eventsFrom(run, JSON.parse(JSON.stringify(run.events.at(-6).state)));
    expect(resumed.at(-1).snapshot).toEqual(run.last);
  });

  it("ends its fit in three dimensions, where the next small lattice can be the same one", async () => {
    const pde = { dimension: 3, domain: CIRCLE, rhs: "0.2*laplace(u) - u^3", initial: "sum(j, cos(x[j]))" };
    expect((await fit({ pde, tolerance: 1e-2 })).fitError).toBeLessThan(2e-3);
  });

  it.each([
    [1, CIRCLE, "sin(40*x)"],
    [2, box({ dirichlet: 0 }), "sin(12*pi*x1)*sin(9*pi*x2)"],
  ])("fits a start of many waves in %d dimensions", async (dimension, domain, start) => {
    const run = await solve({
      pde: { dimension, domain, rhs: "1e-6*laplace(u) - u", initial: start },
      time: { end: 1e-3 },
    });
    expect(run.fitError).toBeLessThan(1e-4);
    expect(run.warnings).toEqual([]);
  });
});
