/** An initial condition that is a density fitted to points. */
import { add, coordinate, exp, mul, square, sub } from "../graph/build.ts";
import type { Node } from "../graph/node.ts";
import { fitMixture } from "../maths/fit-mixture.ts";
import { logVolumeOf } from "../maths/gaussian-density.ts";
import { type Gaussian, isDiagonal } from "../maths/mixture.ts";
import { invertLower } from "../maths/triangular.ts";
import { InputError } from "../support/errors.ts";
import type { TableFile } from "../tables/files.ts";
import { readSamples } from "../tables/samples.ts";
import type { Domain } from "./domain/domain.ts";
import type { Field } from "./problem.ts";

/** Each periodic axis triples the number of Gaussians. */
const MOST_PERIODIC_AXES = 3;

export function fitSamples(
  { text, file }: TableFile,
  domain: Domain,
): Pick<Field, "initial" | "initialMixture" | "initialSamples"> {
  const { periods, bounds } = domain;
  if (periods.filter(Boolean).length > MOST_PERIODIC_AXES) {
    throw new InputError(`samples can be fitted on at most ${MOST_PERIODIC_AXES} periodic axes`);
  }
  const { points: given, lines } = readSamples(text, file, periods.length);
  const outsider = domain.contains(given).indexOf(0);
  if (outsider >= 0) throw new InputError(`${file}:${lines[outsider]}: this point lies outside the domain`);
  const points = given.map((x, axis) => {
    const [period, lower] = [periods[axis], bounds?.lower[axis] ?? 0];
    return period ? x.map((value) => value - period * Math.floor((value - lower) / period)) : x;
  });
  const mixture = lines.length > periods.length ? fitMixture(points) : undefined;
  if (!mixture) {
    const hint = `A density needs more than ${periods.length} different points, and no coordinate may follow from the others.`;
    throw new InputError(
      `${file}: the ${lines.length} points do not spread in every direction, so they have no density`,
      { hint },
    );
  }
  const images = periods.reduce(
    (parts, period, axis) => (period ? parts.flatMap((part) => imagesOf(part, axis, period)) : parts),
    mixture,
  );
  return {
    initial: add(...images.map(densityOf)),
    initialSamples: points,
    ...(images === mixture && { initialMixture: mixture }),
  };
}

const imagesOf = (part: Gaussian, axis: number, period: number): Gaussian[] =>
  [-period, 0, period].map((shift) => ({ ...part, mean: part.mean.with(axis, part.mean[axis] + shift) }));

function densityOf(part: Gaussian): Node {
  const { mass, mean, root } = part;
  const d = mean.length;
  const offsets = Array.from(mean, (centre, axis) => sub(coordinate(axis), centre));
  const inverse = isDiagonal(part) ? undefined : invertLower(root, d);
  const whitened = offsets.map((offset, i) =>
    inverse
      ? add(...offsets.slice(0, i + 1).map((other, j) => mul(inverse[i * d + j], other)))
      : mul(1 / root[i], offset),
  );
  const logPeak = Math.log(mass) - logVolumeOf(part) - 0.5 * d * Math.log(2 * Math.PI);
  return exp(sub(logPeak, mul(0.5, add(...whitened.map(square)))));
}
