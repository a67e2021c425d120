/** What keeps a derived network's parameters tame where its residual is far from zero. */
import type { LinearSystem } from "../linear/system.ts";
import type { RegularizedSolver } from "../linear/tikhonov.ts";
import { isDerived } from "../network/derived/derived.ts";
import type { Network } from "../network/network.ts";
import type { RidgeUnits } from "../network/ridge.ts";
import type { SolverState } from "../state.ts";

const familiesOf = (network: Network): Pick<RidgeUnits, "biases" | "weights">[] =>
  isDerived(network) ? [...network.axials, ...(network.ridges ? [network.ridges] : [])] : [];

/** Units settle by as much in a short step as in a long one, so carrying their last motion on would overshoot. */
export function withoutRate(network: Network, state: SolverState): SolverState {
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
  const penalized = new WeakMap<LinearSystem, LinearSystem>();
  function penalize(system: LinearSystem, residualSquare: number): LinearSystem {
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
    if (!penalized.has(system)) {
      const plain = await solve(system, regularization);
      if (!plain) return undefined;
      penalized.set(system, penalize(system, plain.residualSquare));
    }
    return solve(penalized.get(system) as LinearSystem, regularization);
  };
}
