import { expect, test } from "vitest";
import { configFromObject } from "../../src/config/load.ts";
import { resolveReference } from "../../src/reference/resolve.ts";
import { box, periodic, unbounded } from "./harness.ts";

function resolve(equation, request) {
  const pde = { dimension: 1, domain: unbounded, initial: "exp(-x1^2)", ...equation };
  const { problem, exact } = configFromObject({ pde, time: { end: 1 } });
  return resolveReference(problem, exact, request);
}

const walls = box(0, 1, { dirichlet: 0 });

test.each([
  [{ velocity: "x^2", exact: "exp(-x^2)" }, "exact"],
  [{ velocity: "sin(x)" }, "characteristics"],
  [{ velocity: 1, domain: walls }, "none"],
  [{ drift: "(cos(t) - x)/(2 + sin(t))", diffusion: "1 + t" }, "moments"],
  [{ drift: "x - x^3", diffusion: 1 }, "none"],
  [{ drift: "1/x", diffusion: 1 }, "none"],
  [{ drift: "-x", diffusion: "1 + x" }, "none"],
  [{ drift: 1, diffusion: 1, domain: periodic(0, 1) }, "none"],
  [{ rhs: "u" }, "none"],
])("the default for %j is %s, and resolves to itself", (equation, type) => {
  const settings = resolve(equation);
  expect(settings.type).toBe(type);
  expect(resolve(equation, settings)).toEqual(settings);
});

test.each([
  [{ rhs: "u" }, { type: "exact" }, "type", /pde\.exact/],
  [{ rhs: "u" }, { type: "characteristics" }, "type", /pde\.velocity/],
  [{ rhs: "u", dimension: 2 }, { type: "grid" }, "type", /one dimension/],
  [{ drift: "-x^3", diffusion: 1 }, { type: "moments" }, "type", /linear/],
  [{ drift: 0, diffusion: 1, domain: walls }, { type: "monte-carlo" }, "type", /boundary/],
  [{ drift: 0, diffusion: 1 }, { paths: 1000 }, "paths", /does not apply/],
  [{ drift: 0, diffusion: 1 }, { type: "monte-carlo", paths: 100, kdeSamples: 200 }, "kdeSamples", /100 paths/],
  [{ drift: 0, diffusion: 1, dimension: 50 }, { type: "monte-carlo", paths: 1e8 }, "paths", /memory/],
])("%j refuses %j", (equation, request, key, reason) => {
  const refusal = {
    name: "InputError",
    message: expect.stringMatching(reason),
    details: expect.objectContaining({ path: ["reference", key] }),
  };
  expect(() => resolve(equation, request)).toThrow(expect.objectContaining(refusal));
});
