import type { NormalEquations } from "../../../backend/backend.ts";
import type { Mixture } from "../../../maths/mixture.ts";
import type { PairGram } from "./gram.ts";
import type { Pair } from "./pair.ts";

/** The logarithm of a cosine between two units below which their products are lost in rounding, by a wide margin. */
const NEGLIGIBLE = -200;

/** Gathers the pairs' products. The family's first members are θ's blocks; a further one is the right-hand side. */
export class PairSum {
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
