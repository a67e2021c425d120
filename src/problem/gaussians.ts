/** An initial condition that is a sum of Gaussians. */
import type { Budget } from "../expression/budget.ts";
import { add, constant, coordinate, div, exp, log, mul, square, sub, unary, ZERO } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import type { GaussianConfig } from "../schema/pde.ts";
import { InputError, type KeyPath } from "../support/errors.ts";
import type { Domain } from "./domain/domain.ts";
import type { Field } from "./problem.ts";

/** This many standard deviations out, a normal density is below the round-off of its peak. */
const REACH = 8.6;

export function buildGaussians(
  written: readonly GaussianConfig[],
  path: KeyPath,
  domain: Domain,
  budget: Budget,
): Pick<Field, "initial" | "initialMixture"> {
  written.forEach(({ variance }, k) => {
    const least = Math.min(...variance);
    if (least > 0 && Number.isFinite(1 / least)) return;
    throw new InputError(`must be greater than 0, not ${least}`, { path: [...path, k, "variance"] });
  });
  const parts = written.filter(({ weight }) => weight !== 0);
  if (parts.length === 0) throw new InputError("every weight is 0", { path });
  const initial = parts.reduce((total, part) => {
    budget.spend(part.mean.length, { path });
    return add(total, density(part, domain));
  }, ZERO);
  if (domain.periods.some(Boolean)) return { initial };
  const initialMixture = parts.map(({ weight, mean, variance }) => ({
    mass: weight,
    mean: Float64Array.from(mean),
    root: Float64Array.from(variance, Math.sqrt),
  }));
  return { initial, initialMixture };
}

/** One exp of a sum of logs: in a hundred dimensions the peak alone may overflow, and the bell alone underflow. */
function density({ weight, mean, variance }: GaussianConfig, domain: Domain): Node {
  const logs = mean.map((centre, axis) => {
    const offset = sub(coordinate(axis), centre);
    const period = domain.periods[axis];
    return period ? logWrappedNormal(offset, variance[axis], period) : logNormal(offset, variance[axis]);
  });
  return mul(Math.sign(weight), exp(add(Math.log(Math.abs(weight)), ...logs)));
}

function logNormal(offset: Node, variance: number): Node {
  return sub(mul(-0.5 / variance, square(offset)), 0.5 * Math.log(2 * Math.PI * variance));
}

/** The nearest image, times a sum of the others relative to it. None of those exceeds 1. */
function logWrappedNormal(offset: Node, variance: number, period: number): Node {
  const deviation = Math.sqrt(variance);
  // By then the images overlap to a constant: the first Fourier mode is below round-off.
  if ((2 * Math.PI * deviation) / period > REACH) return constant(-Math.log(period));
  const nearest = sub(offset, mul(period, unary("floor", add(div(offset, period), 0.5))));
  const images: Node[] = [];
  for (let k = 1; k <= Math.ceil((REACH * deviation) / period); k++) {
    for (const shift of [k * period, -k * period]) images.push(exp(mul(-shift / variance, add(nearest, shift / 2))));
  }
  return add(logNormal(nearest, variance), log(add(1, ...images)));
}
