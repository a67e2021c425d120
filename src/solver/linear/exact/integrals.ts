/** M, F and ‖f‖² of a Gaussian network in the Lebesgue metric, without samples: a sum over pairs of units. */
import type { Backend, NormalEquations } from "../../../backend/backend.ts";
import type { Node } from "../../../graph/node.ts";
import type { Problem } from "../../../problem/problem.ts";
import { InputError } from "../../../support/errors.ts";
import type { NetworkSettings } from "../../method.ts";
import { type Network, THETA } from "../../network/network.ts";
import { unlessIntractable } from "./budget.ts";
import { PairGram } from "./gram.ts";
import { planRewriting, type Rewriting } from "./hermite.ts";
import { type Factor, integrandsOf } from "./integrands.ts";
import { FrameLayout, Pair } from "./pair.ts";
import { PairSum } from "./pair-sum.ts";
import { expand } from "./polynomial.ts";

export interface ClosedForm {
  /** Whether f has a closed form too. If not, `vector` and `targetSquare` are zero and only `matrix` counts. */
  readonly hasVector: boolean;
  /** The arrays hold until the next call. Calls must not overlap. */
  assemble(t: number, theta: Float64Array): Promise<NormalEquations>;
  dispose(): void;
}

const PATH = ["galerkin", "assembly"];

/** The backend evaluates the polynomials' coefficients, once for each unit; the pairs are done here, in float64. */
export function closedForm(
  problem: Problem,
  settings: NetworkSettings,
  network: Network,
  backend: Backend,
): ClosedForm {
  const { mixture } = network;
  if (!mixture) throw new InputError("exact assembly needs a gaussian network on an unbounded domain", { path: PATH });
  const frame = new FrameLayout(problem.dimension, settings.covariance === "full" && problem.dimension > 1);
  const { tangents, rhs, centre } = integrandsOf(problem, settings, network);

  const plan = (factors: readonly Factor[]): Rewriting[][] | undefined =>
    unlessIntractable((budget) => {
      const rewritings = expand(factors.flat(), centre, budget).map((terms) => planRewriting(terms, frame, budget));
      return factors.map(({ length }, member) => rewritings.slice(member * length, (member + 1) * length));
    });
  const family = plan(tangents);
  if (!family) {
    const hint = "use covariance: diagonal, or assembly: sampled";
    throw new InputError("the closed form is too large for this network and dimension", { path: PATH, hint });
  }
  const gram = new PairGram([...family, ...((rhs && plan([rhs])) ?? [])], frame, settings.units);

  const outputs = [...new Set(gram.coefficients)].filter((node) => node !== undefined);
  const evaluator = backend.evaluator(outputs);
  const tabulate = tabulator(gram.coefficients, outputs, settings.units);
  const sum = new PairSum(gram, new Pair(frame), tangents.length, settings.units);
  return {
    hasVector: gram.members > tangents.length,
    async assemble(t, theta) {
      const values = await evaluator.run({ count: 1, vectors: { [THETA]: theta }, scalars: { t } });
      return sum.over(mixture(theta, 0), tabulate(values));
    },
    dispose: () => evaluator.dispose(),
  };
}

/** Turns the values of the outputs into a row for each coefficient, with an entry for each unit. */
function tabulator(
  coefficients: readonly (Node | undefined)[],
  outputs: readonly Node[],
  units: number,
): (values: readonly Float64Array[]) => Float64Array {
  const indexOf = new Map<Node | undefined, number>(outputs.map((node, index) => [node, index]));
  const sources = coefficients.map((node) => indexOf.get(node));
  const table = new Float64Array(coefficients.length * units);
  return (values) => {
    sources.forEach((source, slot) => {
      if (source === undefined) return;
      const value = values[source];
      for (let k = 0; k < units; k++) table[slot * units + k] = value[value.length === 1 ? 0 : k];
    });
    return table;
  };
}
