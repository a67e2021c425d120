import type { NormalEquations } from "../../../backend/backend.ts";
import type { Mixture } from "../../../maths/mixture.ts";
import type { Frames, PairGram } from "./gram.ts";
import type { Pair } from "./pair.ts";

/** The logarithm of a cosine between two units below which their products are lost in rounding, by a wide margin. */
const NEGLIGIBLE = -200;

/** Gathers the pairs' products. The family's first members are θ's blocks; a further one is the right-hand side. */
export class PairSum {
  private readonly gram: PairGram;
  private readonly pair: Pair;
  private readonly frames: Frames;
  private readonly blocks: number;
  private readonly units: number;
  private readonly matrix: Float64Array;
  private readonly vector: Float64Array;

  constructor(gram: PairGram, pair: Pair, blocks: number, units: number) {
    this.gram = gram;
    this.pair = pair;
    const rows = (count: number): Float64Array => new Float64Array(count * units);
    this.frames = { first: rows(pair.first.length), second: rows(pair.second.length), overlaps: rows(1) };
    this.blocks = blocks;
    this.units = units;
    this.matrix = new Float64Array((blocks * units) ** 2);
    this.vector = new Float64Array(blocks * units);
  }

  over(mixture: Mixture, table: Float64Array): NormalEquations {
    const { gram, pair, matrix, vector } = this;
    const logNorms = mixture.map((unit) => pair.multiply(unit, unit) / 2);
    let targetSquare = 0;
    vector.fill(0);
    for (let k = 0; k < this.units; k++) {
      this.fillFrames(mixture, logNorms, k);
      gram.compute(k, this.frames, table);
      this.storeMatrix(k);
      if (gram.members > this.blocks) targetSquare += this.addVector(k);
    }
    return { matrix, vector, targetSquare };
  }

  private fillFrames(mixture: Mixture, logNorms: readonly number[], k: number): void {
    const { pair, units } = this;
    const { first, second, overlaps } = this.frames;
    for (let l = 0; l <= k; l++) {
      const logOverlap = pair.multiply(mixture[k], mixture[l]);
      const apart = logOverlap - logNorms[k] - logNorms[l] < NEGLIGIBLE;
      overlaps[l] = apart ? 0 : Math.exp(logOverlap);
      // Powers of a wide gap might overflow.
      for (let entry = 0; entry < pair.first.length; entry++) {
        first[entry * units + l] = apart ? 0 : pair.first[entry];
        second[entry * units + l] = apart ? 0 : pair.second[entry];
      }
    }
  }

  /** Entry k of block a is entry a · units + k of θ. */
  private storeMatrix(k: number): void {
    const { matrix, blocks, units } = this;
    const { products, members } = this.gram;
    const size = blocks * units;
    for (let a = 0; a < blocks; a++) {
      for (let b = 0; b <= a; b++) {
        const corner = (a * size + b) * units;
        const along = (a * members + b) * units;
        const across = (b * members + a) * units;
        for (let l = 0; l <= k; l++) matrix[corner + k * size + l] = products[along + l];
        if (b < a) for (let l = 0; l < k; l++) matrix[corner + l * size + k] = products[across + l];
      }
    }
  }

  /** Returns the pairs' share of ‖f‖². */
  private addVector(k: number): number {
    const { vector, blocks, units } = this;
    const { products, members } = this.gram;
    for (let a = 0; a < blocks; a++) {
      for (let l = 0; l <= k; l++) vector[a * units + k] += products[(a * members + blocks) * units + l];
      for (let l = 0; l < k; l++) vector[a * units + l] += products[(blocks * members + a) * units + l];
    }
    let square = 0;
    for (let l = 0; l <= k; l++) square += (l < k ? 2 : 1) * products[(blocks * members + blocks) * units + l];
    return square;
  }
}
