import { expect, it } from "vitest";
import { draw } from "../../scripts/draws/draw.ts";
import { judge } from "../../scripts/draws/judge.ts";
import { configFromObject } from "../../src/config/load.ts";
import { Language } from "../../src/expression/language.ts";
import { add, TIME } from "../../src/graph/build.ts";
import { derivative, spatialDerivative } from "../../src/graph/derivative.ts";
import { substitute } from "../../src/graph/walk.ts";
import { solve } from "../../src/index.ts";
import { valueAt } from "../expression/value-at.ts";

const COUNT = 20;

it.each(Array.from({ length: COUNT }, (_, index) => index))(
  "draw %d is solved by its solution, on its faces too",
  (index) => {
    const { config, solutions, unit } = draw(1, index);
    const { problem, warnings } = configFromObject(config);
    const language = new Language({ dimension: problem.dimension, fields: [], define: config.pde.define });
    const known = problem.fields.map(({ name, complex }) => {
      const { background, excess } = solutions.find((solution) => solution.name === (complex?.name ?? name));
      return add(background, language.scalar(excess, [], "space-time", complex?.part));
    });
    const knownFor = (leaf) =>
      leaf.along.reduce(spatialDerivative, known[problem.fields.findIndex(({ name }) => name === leaf.name)]);
    const at = (node, x) =>
      valueAt(
        substitute([node], (leaf) => (leaf.op === "field" ? knownFor(leaf) : undefined))[0],
        x,
        0.37 * config.time.end,
      );
    const x = Array(problem.dimension).fill(0.13 * unit);

    expect(warnings).toEqual([]);
    for (const [k, { rhs }] of problem.fields.entries()) {
      const size = Math.abs(at(known[k], x));
      expect(Math.abs(at(rhs, x) - at(derivative(known[k], TIME), x))).toBeLessThan((1e-6 * size) / config.time.end);
      for (const { face, residual, type } of problem.conditions.filter(({ field }) => field === k)) {
        const scale = type === "zero" ? 1 : type === "dirichlet" ? size : size / unit;
        expect(Math.abs(at(residual, x.with(face.axis, face.position)))).toBeLessThan(1e-6 * scale);
      }
    }
  },
);

it.each([6, 7, 9, 15])("solves the quick draw %d to its tolerance, without a warning", async (index) => {
  const drawn = draw(1, index);
  const { error, messages } = await judge(drawn, solve);
  expect(messages).toEqual([]);
  expect(error).toBeLessThan(drawn.config.tolerance);
});
