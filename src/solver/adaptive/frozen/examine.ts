/** Measures a step of frozen units at its end: the fields' new scales, the residual, and the time step's own error. */
import { mul, slice } from "../../../graph/build.ts";
import { tangents } from "../../../graph/derivative.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { total } from "../../../maths/sample-statistics.ts";
import { dot, sumOfSquares } from "../../../maths/vector.ts";
import { WEIGHT, withNetwork } from "../../galerkin/equations.ts";
import type { Mesh } from "../../galerkin/mesh.ts";
import { coefficientBlocks } from "../../network/layout.ts";
import { variationOf } from "../scales.ts";
import type { Step } from "../scheme.ts";
import type { Trajectory } from "../state.ts";
import { horizonOf } from "../tolerances.ts";
import type { Basis } from "./basis.ts";
import { lastingParts } from "./decay.ts";
import { leakingShares } from "./long-waves.ts";

/** The name in graphs of the embedded scheme's error in θ, over the step. */
export const ERROR = "error";

export interface Examined
  extends Pick<
    Step,
    "scales" | "norm" | "lasting" | "parts" | "points" | "wavenumbers" | "spread" | "discounts" | "heights"
  > {
  /** The norms of the time step's error over the step, and of the right-hand side. */
  readonly errorRate: number;
  readonly relativeRate: number;
}

export type Examiner = (inputs: Inputs, mesh: Mesh, from: Trajectory, step: number) => Promise<Examined>;

/** `residuals` are those of the basis's equations, and `times` the saved ones. */
export function createExaminer(basis: Basis, residuals: readonly Node[], times: readonly number[]): Examiner {
  const { model, equations, interior } = basis;
  const { problem, network } = model;
  const fields = problem.fields.length;
  const errors = new Map(
    coefficientBlocks(network.blocks).map(({ leaf, offset, axes }) => [leaf, slice(ERROR, offset, axes)]),
  );
  const terms = [...basis.terms, ...basis.waveTerms];
  const evaluate = basis.evaluator([
    ...interior.map(({ value, weight }) => mul(weight, value)),
    ...interior.map(({ rhs, weight }) => mul(weight, rhs)),
    ...interior.map(({ value, weight }) => mul(weight, tangents([value], (leaf) => errors.get(leaf))[0])),
    ...withNetwork(
      model,
      terms.map(({ size }) => size),
    ),
    ...equations.map(({ weight }, e) => mul(weight, residuals[e])),
  ]);

  return async (inputs, mesh, from, step) => {
    const results = await evaluate(inputs, mesh.incidence);
    const [values, rightSides, localErrors] = [0, 1, 2].map(() => results.splice(0, fields));
    const sizes = results.splice(0, terms.length);
    const [weights, before] = [mesh.samples.columns[WEIGHT], from.scales.current];
    const scales = basis.scalesOf(
      from.t + step,
      values.map((own, k) => variationOf(own, weights, from.scales.largest[k] / before[k]) * before[k]),
      rightSides.map((own, k) => Math.sqrt(dot(own, own)) * before[k]),
      from.scales,
      step,
    );
    // A field that has just left zero is judged by its new size.
    const growth = scales.current.map((scale, k) => Math.max(1, scale / before[k]));
    for (const arrays of [results, localErrors]) {
      arrays.forEach((own, e) => {
        for (let s = 0; s < own.length; s++) own[s] /= growth[equations[e].field];
      });
    }
    // In the layer after a rough start, an error has until the next saved time to be forgotten.
    const horizon = horizonOf(problem.time, from, from.t + step);
    const unseen = (times.find((t) => t >= from.t + step) ?? 0) - from.t - step;
    const durations = { decay: Math.max(horizon, unseen), phase: horizon, isLayer: unseen > horizon };
    // A lattice on a grid has no end, and the modes of a shape are not known.
    const longShares =
      mesh.support && !problem.domain.inside
        ? leakingShares(mesh, mesh.support, problem.domain, results.slice(0, fields))
        : [];
    const residual = lastingParts(mesh, fields, results, terms, sizes, durations, longShares);
    const errorSquare = durations.isLayer
      ? total(lastingParts(mesh, fields, localErrors, terms, sizes, { ...durations, phase: 0 }).parts)
      : sumOfSquares(localErrors);
    return {
      ...residual,
      scales,
      norm: Math.sqrt(sumOfSquares(results)),
      lasting: Math.sqrt(total(residual.parts)),
      points: mesh.points,
      heights: () => weights.map((weight, s) => Math.max(...values.map((own) => Math.abs(own[s]))) / weight || 0),
      errorRate: Math.sqrt(errorSquare),
      relativeRate: Math.sqrt(sumOfSquares(rightSides)),
    };
  };
}
