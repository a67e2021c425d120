/** What a quadrature rule adds to the paths: it also sees where they do not go. */
import type { Inputs, Points } from "../../../graph/interpret.ts";
import { effectiveCount, total } from "../../../maths/sample-statistics.ts";
import { average, combine, dot } from "../../../maths/vector.ts";
import { quadraticSize, scaled, unpack } from "../../network/ridge-density.ts";
import { type FrameRule, logWeightsOfRule } from "../../network/ridge-distribution.ts";
import { type LogModel, samplesAt, withTheta } from "./model.ts";

const ITERATIONS = 5;
/** Newton's method on an exponential is safe for changes of log u up to about this size. */
const LONGEST = 0.5;
/** In standard errors. */
const SIGNIFICANT = 4;

export interface RuleNoise {
  /** The standard error of the mass by the rule. */
  readonly mass: number;
  /** The relative error in u that comes of taking every moment from the rule and the paths. */
  readonly moments: number;
}

/** From paths z, at which log u is `logs`. */
export function ruleNoise({ d, settings }: LogModel, theta: Float64Array, z: Points, logs: Float64Array): RuleNoise {
  const density = unpack(d, theta);
  const variance = average(logWeightsOfRule(density, z).map((log, s) => Math.exp(log + logs[s]))) / density.mass;
  return { mass: Math.sqrt(variance), moments: Math.sqrt(quadraticSize(d) * (variance + 1 / settings.paths)) };
}

/** The rule's points, with `known` such that exp(φ + known) is each one's share of the mass. */
async function weigh(
  model: LogModel,
  { z, logWeights, roof }: FrameRule,
  theta: Float64Array,
): Promise<{ inputs: Inputs; logs: Float64Array; known: Float64Array }> {
  const [logs, logMass] = [await model.logValues(theta, z), Math.log(unpack(model.d, theta).mass)];
  const known = new Float64Array(logs.length);
  for (let s = 0; s < known.length; s++) known[s] = logWeights[s] + Math.min(0, roof[s] - logs[s]) - logMass;
  return { inputs: samplesAt(z, { known }), logs, known };
}

/**
 * The share of the mass that the network has gained or lost, if the rule can tell, and θ with that put right. Mass
 * that a few of the rule's points carry is a hill where no path goes, and no factor mends that.
 */
export async function checkMass(
  model: LogModel,
  rule: FrameRule,
  theta: Float64Array,
  noise: RuleNoise,
): Promise<{ theta: Float64Array; stray: number }> {
  const { logs, known } = await weigh(model, rule, theta);
  const shares = combine(logs, [1], [known]).map(Math.exp);
  const mass = total(shares);
  if (Math.abs(mass - 1) <= SIGNIFICANT * noise.mass) return { theta, stray: 0 };
  const isEven = effectiveCount(shares) * noise.mass ** 2 > 0.5;
  return { theta: isEven ? scaled(theta, -Math.log(mass)) : theta, stray: Math.min(1, Math.abs(mass - 1)) };
}

/**
 * The nearest density, in relative entropy, that has the right mass and the paths' mean and covariance: u times the
 * exponential of a quadratic (Csiszár 1975).
 */
export async function imposeMoments(
  model: LogModel,
  rule: FrameRule,
  start: Float64Array,
  noise: RuleNoise,
): Promise<Float64Array> {
  const { inputs } = await weigh(model, rule, start);
  // Of 1, z and the products of z, the squares halved.
  const zeros = (count: number): number[] => Array<number>(count).fill(0);
  const wanted = Float64Array.from([1, ...zeros(model.d), ...zeros(model.d).flatMap((_, i) => [...zeros(i), 0.5])]);
  let theta = start;
  for (let k = 0; k < ITERATIONS; k++) {
    const system = await model.equation(theta).moments(withTheta(inputs, theta));
    const missing = combine(wanted, [-1], [system.vector]);
    const change = await system.factor(wanted.map(() => 0))?.(missing);
    if (!change) break;
    const size = Math.sqrt(dot(change, missing));
    theta = combine(theta, [Math.min(1, LONGEST / size)], [change]);
    if (size ** 2 < noise.mass) break;
  }
  return theta;
}
