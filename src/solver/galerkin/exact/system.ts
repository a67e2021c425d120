/** M, F and ‖f‖² of a Gaussian network in the Lebesgue metric, without samples: a sum over pairs of units. */
import type { Backend, NormalEquations } from "../../../backend/backend.ts";
import type { Node } from "../../../graph/node.ts";
import type { Mixture } from "../../../maths/mixture.ts";
import type { Problem } from "../../../problem/problem.ts";
import { InputError } from "../../../support/errors.ts";
import type { NetworkSettings } from "../../method.ts";
import { type Network, THETA } from "../../network/network.ts";
import { unlessIntractable } from "./budget.ts";
import { PairGram } from "./gram.ts";
import { type Factor, integrandsOf } from "./integrands.ts";
import { FrameLayout, Pair } from "./pair.ts";
import { expand } from "./polynomial.ts";

export interface ClosedForm {
  /** Whether f has a closed form too. If not, `vector` and `targetSquare` are zero and only `matrix` counts. */
  readonly hasVector: boolean;
  /** The arrays hold until the next call. Calls must not overlap. */
  assemble(t: number, theta: Float64Array): Promise<NormalEquations>;
  dispose(): void;
}

/** The logarithm of a cosine between two units below which their products are lost in rounding, by a wide margin. */
const NEGLIGIBLE = -200;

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

  const plan = (factors: readonly Factor[]): PairGram | undefined =>
    unlessIntractable((budget) => {
      const polynomials = expand(factors.flat(), centre, budget);
      const family = factors.map(({ length }, member) => polynomials.slice(member * length, (member + 1) * length));
      return new PairGram(family, frame, budget);
    });
  const gram = (rhs && plan([...tangents, rhs])) ?? plan(tangents);
  if (!gram) {
    const hint = "use covariance: diagonal, or assembly: sampled";
    throw new InputError("the closed form is too large for this network and dimension", { path: PATH, hint });
  }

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

/** Turns the values of the outputs into one array of coefficients for each unit. */
function tabulator(
  coefficients: readonly (Node | undefined)[],
  outputs: readonly Node[],
  units: number,
): (values: readonly Float64Array[]) => Float64Array[] {
  const indexOf = new Map<Node | undefined, number>(outputs.map((node, index) => [node, index]));
  const sources = coefficients.map((node) => indexOf.get(node));
  const table = Array.from({ length: units }, () => new Float64Array(coefficients.length));
  return (values) => {
    sources.forEach((source, slot) => {
      if (source === undefined) return;
      const value = values[source];
      for (let k = 0; k < units; k++) table[k][slot] = value[value.length === 1 ? 0 : k];
    });
    return table;
  };
}

/** Gathers the pairs' products. The family's first members are θ's blocks; a further one is the right-hand side. */
class PairSum {
  private readonly gram: PairGram;
  private readonly pair: Pair;
  private readonly blocks: number;
  private readonly units: number;
  private readonly matrix: Float64Array;
  private readonly vector: Float64Array;

  constructor(gram: PairGram, pair: Pair, blocks: number, units: number) {
    this.gram = gram;
    this.pair = pair;
    this.blocks = blocks;
    this.units = units;
    this.matrix = new Float64Array((blocks * units) ** 2);
    this.vector = new Float64Array(blocks * units);
  }

  over(mixture: Mixture, table: readonly Float64Array[]): NormalEquations {
    const { gram, pair, matrix, vector } = this;
    const logNorms = mixture.map((unit) => pair.multiply(unit, unit) / 2);
    let targetSquare = 0;
    vector.fill(0);
    for (let k = 0; k < this.units; k++) {
      for (let l = 0; l <= k; l++) {
        const logOverlap = pair.multiply(mixture[k], mixture[l]);
        if (logOverlap - logNorms[k] - logNorms[l] < NEGLIGIBLE) gram.products.fill(0);
        else gram.compute(pair, Math.exp(logOverlap), table[k], table[l]);
        this.storeMatrix(k, l);
        if (gram.members > this.blocks) targetSquare += this.addVector(k, l);
      }
    }
    return { matrix, vector, targetSquare };
  }

  /** Entry k of block a is entry a · units + k of θ. */
  private storeMatrix(k: number, l: number): void {
    const { matrix, blocks, units } = this;
    const { products, members } = this.gram;
    const size = blocks * units;
    for (let a = 0; a < blocks; a++) {
      const rowK = (a * units + k) * size + l;
      const rowL = (a * units + l) * size + k;
      for (let b = 0; b < a; b++) {
        matrix[rowK + b * units] = products[a * members + b];
        matrix[rowL + b * units] = products[b * members + a];
      }
      matrix[rowK + a * units] = products[a * members + a];
    }
  }

  /** Returns the pair's share of ‖f‖². */
  private addVector(k: number, l: number): number {
    const { vector, blocks, units } = this;
    const { products, members } = this.gram;
    for (let a = 0; a < blocks; a++) {
      vector[a * units + k] += products[a * members + blocks];
      if (l < k) vector[a * units + l] += products[blocks * members + a];
    }
    return (l < k ? 2 : 1) * products[blocks * members + blocks];
  }
}
