/** New ridge units. Each starts with the coefficient zero, so U stays as it is. */
import { coordinateColumns, interpret, type Points } from "../../graph/interpret.ts";
import type { Random } from "../../maths/random.ts";
import { average } from "../../maths/vector.ts";
import type { LinearSystem } from "../linear/system.ts";
import type { RegularizedSolver } from "../linear/tikhonov.ts";
import { type DerivedNetwork, isDerived } from "../network/derived/derived.ts";
import type { Network } from "../network/network.ts";
import type { RidgeUnits } from "../network/ridge.ts";
import { pursueDirections } from "../network/ridge-directions.ts";
import type { SolverState } from "../state.ts";
import { varianceOf } from "./paths.ts";

/** The residual at some points. */
export interface Evidence {
  readonly points: Points;
  readonly residual: Float64Array;
}

/** In standard deviations of the samples: a unit bends over about one, and two units share a direction. */
const SLOPE = 2;
const UNITS_PER_DIRECTION = 2;

/** Points the units from `first` on in the directions along which the residual varies most. */
export function aimUnits(
  network: DerivedNetwork,
  base: Float64Array,
  first: number,
  { points, residual }: Evidence,
  random: Random,
): Float64Array {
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
  return theta;
}

const familiesOf = (network: Network): Pick<RidgeUnits, "biases" | "weights">[] =>
  isDerived(network) ? [...network.axials, ...(network.ridges ? [network.ridges] : [])] : [];

/** Units settle by as much in a short step as in a long one, so carrying their last motion on would overshoot. */
export function withoutMomentum(network: Network, state: SolverState): SolverState {
  const { history } = state;
  if (!history || familiesOf(network).length === 0) return state;
  return { ...state, history: { ...history, rate: history.rate.map(() => 0) } };
}

const TRUST = 0.3;

/**
 * A unit with a tiny coefficient would turn by any angle to gain a little, however short the step. So a change of one
 * in its argument costs the share `TRUST` of the squared residual that is left (Yamashita and Fukushima 2001).
 */
export function withTrustRegion(network: Network, solve: RegularizedSolver): RegularizedSolver {
  const families = familiesOf(network);
  if (families.length === 0) return solve;
  const restrained = new WeakMap<LinearSystem, LinearSystem>();
  function restrain(system: LinearSystem, residualSquare: number): LinearSystem {
    const { diagonal } = system;
    const rows = families.flatMap(({ biases, weights }) =>
      [biases, ...weights].flatMap(({ offset, axes }) =>
        Array.from({ length: axes[0].size }, (_, k) => {
          const inputSquare = diagonal[offset + k] / diagonal[biases.offset + k] || 0;
          return {
            entries: [{ index: offset + k, slope: 1 }],
            target: 0,
            weight: TRUST * residualSquare * inputSquare,
          };
        }),
      ),
    );
    return system.withRows(rows);
  }
  return async (system, regularization) => {
    if (!restrained.has(system)) {
      const unrestrained = await solve(system, regularization);
      if (!unrestrained) return undefined;
      restrained.set(system, restrain(system, unrestrained.residualSquare));
    }
    return solve(restrained.get(system) as LinearSystem, regularization);
  };
}
