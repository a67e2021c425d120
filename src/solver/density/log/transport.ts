/** Carries the paths over a step, and the network's frame with them. */
import { inverse, type Matrix } from "ml-matrix";
import type { Points } from "../../../graph/interpret.ts";
import type { Random } from "../../../maths/random.ts";
import { stepToward, verdictOn } from "../../integrator/step-size.ts";
import { pack, scaled, unpack } from "../../network/ridge-density.ts";
import { logDeterminant } from "../../network/ridge-distribution.ts";
import { instantOf } from "../../state.ts";
import type { LogModel } from "./model.ts";
import { decode, type LogState } from "./state.ts";

interface Ensemble {
  readonly t: number;
  readonly points: Points;
  /** The length of substep to try next. */
  readonly substep: number;
}

export interface Transported extends Ensemble {
  readonly halfway: Points;
  /** The same function of the frame, with the same mass. */
  readonly theta: Float64Array;
}

/** Past so many substeps, the step that holds them is too long. */
const MOST_SUBSTEPS = 64;

/**
 * Where paths relax at the rate λ, a substep h leaves their variance off by (λh)²/4 and has an `error` of
 * 0.7 (λh)^1.5. That gives the bound for a tenth of √((d + 1)/N), the sampling error of N plain paths.
 */
async function carry(
  { d, paths, settings }: LogModel,
  start: Ensemble,
  whitening: Matrix,
  step: number,
  random: Random,
): Promise<Ensemble | undefined> {
  const allowed = 0.35 * Math.sqrt((d + 1) / settings.paths) ** 0.75;
  let { points, substep } = start;
  for (let [left, tries] = [step, 0]; left > 0; tries++) {
    if (tries === MOST_SUBSTEPS) return undefined;
    const length = stepToward(left, substep);
    const moved = await paths.step(points, whitening, start.t + step - left, length, random);
    const { accepted, next } = verdictOn(2, substep, length, moved.error / allowed);
    if (accepted) [points, left] = [moved.points, left - length];
    substep = next;
  }
  return { t: start.t + step, points, substep };
}

/** Undefined if the paths do not stay finite and spread out. */
export async function transport(
  model: LogModel,
  state: LogState,
  step: number,
  random: Random,
): Promise<Transported | undefined> {
  const density = unpack(model.d, instantOf(state).theta);
  const start = { t: state.t, points: decode(state.paths, model.d), substep: state.substep };
  const middle = await carry(model, start, density.whitening, step / 2, random);
  const end = middle && (await carry(model, middle, density.whitening, step / 2, random));
  const frame = end && (await model.paths.nextFrame(start.points, density.whitening, end.points));
  if (!frame || !Number.isFinite(frame.sum())) return undefined;
  const moved = { ...density, whitening: inverse(frame) };
  const theta = scaled(pack(moved), logDeterminant(moved) - logDeterminant(density));
  return { ...end, halfway: middle.points, theta };
}
