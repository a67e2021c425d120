/**
 * The Feynman-Kac expectation by Monte Carlo. Some batches are walked with half steps too, and the difference takes
 * the first-order bias out of all of them (Talay and Tubaro 1990).
 */
import type { Random } from "../../maths/random.ts";
import { average, combine } from "../../maths/vector.ts";
import { drawNoise, type Ensemble, type Evaluate, type Move, moveTwice, varianceOf } from "./paths.ts";
import type { Route } from "./route.ts";

/** Z = W·last(X) + ∫ W·running(t, X) dt. */
export interface Functional {
  readonly running?: Evaluate;
  readonly last: Evaluate;
}

export interface Expectation {
  readonly paths: number;
  /** Over all starts. */
  readonly mean: number;
  readonly standardError: number;
  /** What the half steps changed in it. */
  readonly stepBias: number;
  /** Of Z from path to path. */
  readonly deviation: number;
  /** The same of its last term alone. */
  readonly lastDeviation: number;
  /** Of Z's expectation from start to start, and its standard error. */
  readonly startVariance: { readonly value: number; readonly standardError: number };
  /** The share of the paths on which Z was not finite. They count as zero. */
  readonly lost: number;
}

/** Few enough paths for the cache, and enough starts to stand for the focus. */
export const BATCH = 512;

/** Sums of Z over batches of paths, each of which has one path from each start. */
export class PathSums {
  private readonly move: Move;
  private readonly route: Route;
  private readonly functional: Functional;
  private readonly starts: Ensemble;
  private readonly biases = { count: 0, sum: 0, variance: 0 };
  private sums: Float64Array;
  private batches = 0;
  private variances = 0;
  private lastVariances = 0;
  private lost = 0;

  constructor(move: Move, route: Route, functional: Functional, starts: Ensemble) {
    [this.move, this.route, this.functional, this.starts] = [move, route, functional, starts];
    this.sums = new Float64Array(starts.logWeights.length);
  }

  /** A batch with half steps costs about three, so it is taken while the bias is the noisier for that price. */
  async addBatch(random: Random): Promise<void> {
    const { biases, batches } = this;
    const isHalved = biases.count < 2 || biases.variance / biases.count ** 3 > (3 * this.variances) / batches ** 3;
    const [coarse, fine] = await this.walk(isHalved, random);
    this.batches++;
    this.sums = combine(this.sums, [1], [coarse]);
    this.variances += varianceOf(coarse);
    if (!fine) return;
    const bias = coarse.map((value, s) => 2 * (value - fine[s]));
    biases.count++;
    biases.sum += average(bias);
    biases.variance += varianceOf(bias);
  }

  /** By the analysis of variance, which needs two batches. */
  result(): Expectation {
    const { biases } = this;
    const [rounds, size] = [this.batches, this.sums.length];
    const means = this.sums.map((sum) => sum / rounds);
    const total = this.variances / rounds;
    const within = (Math.max(0, total - varianceOf(means)) * rounds) / (rounds - 1);
    const stepBias = biases.sum / biases.count;
    return {
      paths: rounds * size,
      mean: average(means) - stepBias,
      standardError: Math.sqrt((within / rounds + biases.variance / biases.count ** 2) / size),
      stepBias,
      deviation: Math.sqrt(total),
      lastDeviation: Math.sqrt(this.lastVariances / rounds),
      startVariance: {
        value: Math.max(0, varianceOf(means) - within / rounds),
        standardError: (within / rounds) * Math.sqrt(2 / size),
      },
      lost: this.lost / (size * (rounds + biases.count)),
    };
  }

  private async walk(isHalved: boolean, random: Random): Promise<Float64Array[]> {
    const { move, starts, functional } = this;
    const size = this.sums.length;
    let ensembles = isHalved ? [starts, starts] : [starts];
    const totals: Float64Array[] = ensembles.map(() => new Float64Array(size));
    for (const stop of this.route.stops) {
      ensembles = isHalved
        ? await moveTwice(move, ensembles, stop.t, random)
        : [await move(ensembles[0], stop.t, drawNoise(starts.points.length, size, random))];
      const [evaluate, weight] = stop.weight > 0 ? [functional.running, stop.weight] : [functional.last, 1];
      for (const [k, { t, points, logWeights }] of evaluate ? ensembles.entries() : []) {
        const [values] = await (evaluate as Evaluate)(points, t);
        for (let s = 0; s < size; s++) values[s] *= Math.exp(logWeights[s]);
        totals[k] = combine(totals[k], [weight], [values]);
        if (k === 0 && stop.weight === 0) this.lastVariances += varianceOf(values);
      }
    }
    for (const values of totals) this.lost += values.filter((value) => !Number.isFinite(value)).length;
    return totals.map((values) => values.map((value) => (Number.isFinite(value) ? value : 0)));
  }
}
