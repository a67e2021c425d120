/** The stochastic process dX = b dt + √(2D) dW whose law a problem describes, however its equation was written. */

import type { Matrix } from "ml-matrix";
import { add, mul, neg, sub, ZERO } from "../../graph/build.ts";
import { derivative, spatialDerivative } from "../../graph/derivative.ts";
import { interpret } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { fold, nodesOfKind, substitute } from "../../graph/walk.ts";
import { symmetricEigenpairs, toMatrix } from "../../maths/dense.ts";
import { largestMagnitude } from "../../maths/vector.ts";
import type { Diffusion } from "../../problem/diffusion.ts";
import { MASS } from "../../problem/integrals.ts";
import { probesOf, valuesAt } from "../../problem/probes.ts";
import type { Problem } from "../../problem/problem.ts";
import { switchesThatMayJump } from "../../problem/roughness/switches.ts";

export interface Process {
  readonly drift: readonly Node[];
  /** Depends on the time at most. */
  readonly diffusion: Diffusion;
  /** Of the drift. */
  readonly divergence: Node;
}

const ROUNDING = 1e-9;

const known = new WeakMap<Problem, Process | undefined>();

/** Undefined unless the problem is a linear Fokker-Planck equation on all of space, forward in time. */
export function processOf(problem: Problem): Process | undefined {
  if (!known.has(problem)) known.set(problem, recognise(problem));
  return known.get(problem);
}

function recognise(problem: Problem): Process | undefined {
  const { domain, fields, form, time, integrals, conserved } = problem;
  if (domain.bounds || domain.focus || fields.length > 1 || time.return || time.backward) return undefined;
  if (integrals.length > 0 || conserved.some(({ integrand }) => integrand !== MASS.integrand)) return undefined;
  const process = form.type === "fokker-planck" ? processWith(form.drift, form.diffusionMatrix) : fromRhs(problem);
  // The divergence of a jump is not a function, and no path would notice that it is missing.
  const isRough = process?.drift.some(
    (entry) => entry.perSample && switchesThatMayJump(entry).some(({ level }) => level.perSample),
  );
  return isRough || process?.diffusion.flat().some(({ perSample }) => perSample) ? undefined : process;
}

function processWith(drift: readonly Node[], diffusion: Diffusion): Process {
  return { drift, diffusion, divergence: add(...drift.map((entry, axis) => spatialDerivative(entry, axis))) };
}

/** Reads b and D off the coefficients of u's derivatives. That of u itself must then be −∇·b. */
function fromRhs(problem: Problem): Process | undefined {
  const { dimension: d, fields } = problem;
  const { rhs } = fields[0];
  const leaves = nodesOfKind([rhs], "field");
  const slopes = new Map(leaves.map((leaf) => [String(leaf.along), derivative(rhs, leaf)]));
  const [source] = substitute([rhs], (leaf) => (leaf.op === "field" ? ZERO : undefined));
  const isLinear = source === ZERO && nodesOfKind([...slopes.values()], "field").length === 0;
  if (!isLinear || leaves.some(({ along }) => along.length > 2)) return undefined;

  const of = (...along: number[]): Node => slopes.get(String(along.sort((a, b) => a - b))) ?? ZERO;
  const axes = [...Array(d).keys()];
  const process = processWith(
    axes.map((i) => neg(of(i))),
    axes.map((i) => axes.map((j) => mul(i === j ? 1 : 0.5, of(i, j)))),
  );
  const holds = probesOf(problem).every((probes) => {
    const [growth, size, ...entries] = valuesAt(
      [sub(of(), neg(process.divergence)), of(), ...process.diffusion.flat()],
      probes,
      0,
    );
    const pairs = symmetricEigenpairs(
      Float64Array.from(entries, ([entry]) => entry),
      d,
    );
    return (
      largestMagnitude(growth) <= ROUNDING * largestMagnitude(size) && pairs[d - 1].value >= -ROUNDING * pairs[0].value
    );
  });
  return holds ? process : undefined;
}

const varies = (node: Node): boolean => node.perSample;

/** By the graph's structure, so that no kink or jump can hide between probes. */
export function isAffine({ drift }: Process): boolean {
  const isLinear = (node: Node, args: boolean[]): boolean =>
    !node.perSample ||
    (args.every(Boolean) &&
      (["column", "add", "sub", "neg"].includes(node.op) ||
        (node.op === "mul" && !node.args.every(varies)) ||
        (node.op === "div" && !varies(node.args[1]))));
  return fold(drift, isLinear).every(Boolean);
}

export function matrixAt(matrix: Diffusion, t: number): Matrix {
  const entries = interpret(matrix.flat(), { count: 1, scalars: { t } });
  return toMatrix(
    Float64Array.from(entries, ([entry]) => entry),
    matrix.length,
  );
}
