/** The initial condition as references need it: located, integrated and sampled. */
import { allocate, type Mixture, type Moments, momentsOf, sampleMixture } from "../maths/mixture.ts";
import { type Random, randomStream } from "../maths/random.ts";
import { concatenate, sampleMoments, total } from "../maths/sample-statistics.ts";
import { InputError } from "../support/errors.ts";
import { locate } from "./integrals/locate.ts";
import { createRule } from "./integrals/quadrature.ts";
import { mixtureProfile, type Profile, pointwiseProfile } from "./profile.ts";
import { REFERENCE_SEED, type ReferenceContext } from "./reference.ts";

/** Rules to pool where they are random. */
const POOLED_RULES = 32;

export async function initialProfile({ problem, compile }: ReferenceContext): Promise<Profile> {
  const { fields, domain, dimension, time } = problem;
  const evaluate = compile(fields.map(({ initial }) => initial));
  const profile = pointwiseProfile((points) => evaluate(points, time.start));
  if (domain.bounds) return profile;
  const mixtures = fields.map(({ initialMixture }) => initialMixture);
  if (mixtures.every((mixture): mixture is Mixture => mixture !== undefined)) return mixtureProfile(mixtures);
  return { ...profile, cover: await locate(profile, dimension, randomStream(REFERENCE_SEED, "locate")) };
}

export async function initialMoments(context: ReferenceContext, profile: Profile): Promise<Moments> {
  if (profile.mixtures) return momentsOf(profile.mixtures[0]);
  const { points, masses } = await weightedPoints(context, profile);
  return sampleMoments(points, masses);
}

/** Equally weighted samples of a density, in random order. */
export async function sampleInitial(
  context: ReferenceContext,
  profile: Profile,
  count: number,
  random: Random,
): Promise<{ mass: number; points: Float64Array[] }> {
  const mixture = profile.mixtures?.[0];
  if (mixture) {
    const moments = momentsOf(mixture);
    const order = Array.from({ length: count }, (_, s) => s);
    const points = pick(sampleMixture(mixture, count, random), order, random);
    return {
      mass: moments.mass,
      points: points.map((x, i) => withMoments(x, moments.mean[i], moments.covariance[i * (points.length + 1)])),
    };
  }
  const { points, masses } = await weightedPoints(context, profile);
  const positive = Array.from(masses, (mass) => Math.max(0, mass));
  const chosen = allocate(positive, count, random.uniform()).flatMap((copies, s) => Array<number>(copies).fill(s));
  return { mass: total(masses), points: pick(points, chosen, random) };
}

/** Shifts and stretches samples so that their sampling error leaves the mean and the variance. */
function withMoments(x: Float64Array, mean: number, variance: number): Float64Array {
  const own = sampleMoments([x]);
  const stretch = Math.sqrt(variance / own.covariance[0]);
  return x.map((value) => mean + stretch * (value - own.mean[0]));
}

function pick(points: readonly Float64Array[], indices: number[], random: Random): Float64Array[] {
  for (let k = indices.length - 1; k > 0; k--) {
    const other = Math.floor(random.uniform() * (k + 1));
    [indices[k], indices[other]] = [indices[other], indices[k]];
  }
  return points.map((x) => Float64Array.from(indices, (s) => x[s]));
}

async function weightedPoints(
  { problem: { dimension, domain }, window, monitor }: ReferenceContext,
  profile: Profile,
): Promise<{ points: Float64Array[]; masses: Float64Array }> {
  const region = domain.bounds ?? window;
  const random = randomStream(REFERENCE_SEED, "initial");
  const pool: Float64Array[][] = [];
  while (pool.length < POOLED_RULES) {
    const rule = await createRule({ dimension, region, profiles: [profile], power: 1, random });
    if (!rule) break;
    pool.push([...(await profile.values(rule.points, rule.logWeights)), ...rule.points]);
    await monitor.pulse();
    if (rule.axes) break;
  }
  const [masses, ...points] = (pool[0] ?? []).map((_, i) => concatenate(pool.map((columns) => columns[i])));
  if (!masses || !(total(masses) > 0)) {
    const hint = "State it as gaussians, or set reference.type to none.";
    throw new InputError("the reference finds no positive, finite mass in the initial density", {
      path: ["pde", "initial"],
      hint,
    });
  }
  return { points, masses: masses.map((mass) => mass / pool.length) };
}
