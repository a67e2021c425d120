/** A linear equation's solution at the focus's mean, as the mean of the discounted payoff and source over paths. */
import { ZERO } from "../../graph/build.ts";
import { randomStream } from "../../maths/random.ts";
import type { Focus } from "../../problem/domain/domain.ts";
import type { Problem } from "../../problem/problem.ts";
import { sourceOf } from "../../solver/network/derived/equation.ts";
import { BATCH, PathSums } from "../../solver/value/expectation.ts";
import { compileMove, startAt } from "../../solver/value/paths.ts";
import { planRoute } from "../../solver/value/route.ts";
import { cached } from "../cache.ts";
import { REFERENCE_SEED, type Reference, type ReferenceContext } from "../reference.ts";
import { DEFAULT_PATHS, type ReferenceSettings } from "../resolve.ts";

const INTERVALS = 12;
const PATH_ACCURACY = 0.05;
/** The longer of the gaps between an interval's Gauss points and their neighbours, as a share of the interval. */
const LONGEST_GAP = 1 / Math.sqrt(3);

interface Price {
  readonly value: number;
  readonly standardError: number;
  readonly warning?: string;
}

export async function feynmanKacReference(context: ReferenceContext, settings: ReferenceSettings): Promise<Reference> {
  const { value, standardError } = await cached(context, settings, () => simulate(context, settings));
  const last = { profile: undefined, atFocus: { value, standardError } };
  return {
    knows: { values: false, marginals: false },
    at: async (index) => (context.times[index] === context.problem.time.end ? last : {}),
  };
}

async function simulate(
  { problem: given, compile, monitor }: ReferenceContext,
  settings: ReferenceSettings,
): Promise<Price> {
  const { paths = DEFAULT_PATHS, step } = settings;
  const { mean } = given.domain.focus as Focus;
  const focus = { mean, variance: mean.map(() => 0) };
  const problem: Problem = { ...given, domain: { ...given.domain, focus } };
  const { start, end } = problem.time;
  const [field] = problem.fields;
  const source = sourceOf(field);
  const running = source === ZERO ? undefined : compile([source]);
  const last = compile([field.initial]);
  const batches = Math.max(2, Math.ceil(paths / BATCH));
  const starts = startAt(end, focus, Math.ceil(paths / batches), randomStream(REFERENCE_SEED, "start"));

  const count = step ? Math.ceil((LONGEST_GAP * (end - start)) / step) : INTERVALS;
  const knots = Array.from({ length: count }, (_, k) => start + (k * (end - start)) / count);
  const integrand = running && { evaluate: running };
  const move = compileMove(problem, compile);
  const route = await planRoute(problem, move, { knots, accuracy: PATH_ACCURACY, integrand });

  const sums = new PathSums(move, route, { running, last }, starts);
  for (let batch = 0; batch < batches; batch++) {
    await sums.addBatch(randomStream(REFERENCE_SEED, "paths", batch));
    await monitor.pulse();
    monitor.progress("reference", (batch + 1) / batches, `${paths} Feynman-Kac paths`);
  }
  const { mean: value, standardError, lost } = sums.result();
  if (lost === 0) return { value, standardError };
  const warning = `The Feynman-Kac reference is not finite on ${(100 * lost).toPrecision(2)}% of its paths, which count as zero. Set a smaller reference.step, or check that the equation is defined wherever the paths go.`;
  return { value, standardError, warning };
}
