/** A problem is built once as it was written and, if that differentiates a switch, again with its jumps smoothed. */
import { plainDerivative } from "../expression/derivatives.ts";
import type { Differentiate } from "../expression/scope.ts";
import type { Problem } from "../problem/problem.ts";
import { Smoothing } from "../problem/roughness/smoothing.ts";
import { switchesThatMayJump } from "../problem/roughness/switches.ts";

/** What reading a config has to tell people. */
export interface Remarks {
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

export function withJumpsSmoothed<Built extends { readonly problem: Problem }>(
  build: (differentiate: Differentiate) => Built,
  toleranceOf: (built: Built) => number,
): Built & Remarks {
  let hasSwitch = false;
  const sharp = build((operand, variable) => {
    hasSwitch ||= switchesThatMayJump(operand).length > 0;
    return plainDerivative(operand, variable);
  });
  if (!hasSwitch) return { ...sharp, notes: [], warnings: [] };
  const smoothing = new Smoothing(sharp.problem, toleranceOf(sharp));
  const smooth = build(smoothing.differentiate);
  const problem = smoothing.finish(smooth.problem);
  return { ...smooth, problem, notes: smoothing.notes, warnings: [...smoothing.warnings] };
}
