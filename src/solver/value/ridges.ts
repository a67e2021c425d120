/** New ridge units. Each starts with the coefficient zero, so U stays as it is. */
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import type { Random } from "../../maths/random.ts";
import { average, dot } from "../../maths/vector.ts";
import type { DerivedNetwork } from "../network/derived/derived.ts";
import type { RidgeUnits } from "../network/ridge.ts";
import { pursueDirections } from "../network/ridge-directions.ts";
import { varianceOf } from "./paths.ts";

/** The residual at some points. */
export interface Evidence {
  readonly points: Points;
  readonly residual: Float64Array;
}

/** In standard deviations of the samples: a unit bends over about one, and two units share a direction. */
const SLOPE = 2;
const UNITS_PER_DIRECTION = 2;

/**
 * Points the units from `first` on in the directions along which the residual varies most. `gain` is the share of its
 * square that functions of those directions can take away.
 */
export function aimUnits(
  network: DerivedNetwork,
  base: Float64Array,
  first: number,
  { points, residual }: Evidence,
  random: Random,
): { theta: Float64Array; gain: number } {
  const { biases, weights } = network.ridges as RidgeUnits;
  const inputs = interpret(network.inputs, { count: residual.length, columns: coordinateColumns(points) });
  const means = inputs.map(average);
  const deviations = inputs.map((values) => Math.sqrt(varianceOf(values)) || 1);
  const standard = inputs.map((values, i) => values.map((value) => (value - means[i]) / deviations[i]));
  const count = biases.axes[0].size - first;
  const directions = pursueDirections(standard, residual, Math.ceil(count / UNITS_PER_DIRECTION));
  const theta = base.slice();
  for (let k = 0; k < count; k++) {
    const direction =
      directions[Math.floor(k / UNITS_PER_DIRECTION)]?.vector ??
      random.normals(inputs.length).map((entry) => entry / Math.sqrt(inputs.length));
    let bias = SLOPE * (k % 2 ? 1 : -1) * 1.5 * random.uniform();
    weights.forEach(({ offset }, i) => {
      theta[offset + first + k] = (SLOPE * direction[i]) / deviations[i];
      bias -= theta[offset + first + k] * means[i];
    });
    theta[biases.offset + first + k] = bias;
  }
  return { theta, gain: directions.reduce((total, { gain }) => total + gain, 0) / dot(residual, residual) };
}
