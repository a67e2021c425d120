/** Which placement of the units each replicate of a fit starts from. */
import type { Mixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import type { Model } from "../model.ts";
import type { Placement } from "../network/network.ts";
import { massOf } from "./lumps.ts";
import { peaksOf } from "./peaks.ts";
import { equidistant, FIXED, MOVING, nested, scattered, splitAll } from "./placement.ts";
import type { Survey } from "./survey.ts";

export interface Start extends Placement {
  /** Whether the units are evenly spaced, whatever the initial condition. */
  readonly isLattice: boolean;
}

type Placer = (random: Random) => Mixture;

/** The likeliest placement comes first, and a lattice, which has no luck in it, once. */
export async function startsFor(model: Model, survey: Survey): Promise<(replicate: number, random: Random) => Start> {
  const { problem, method, network } = model;
  const { units: count, frozen, covariance = "isotropic" } = method.network;
  const { region, lumps } = survey;
  const { overlap, outside } = frozen ? FIXED : MOVING;
  const spacing = { overlap, outside: problem.domain.periods.every(Boolean) ? 0 : outside };
  const lattice: Placer = (random) => equidistant(region, count, massOf(lumps), spacing, random);

  async function following(): Promise<{ first: Placer[]; later: Placer[] }> {
    const mixture = problem.fields.length === 1 && network.mixture ? problem.fields[0].initialMixture : undefined;
    if (mixture && mixture.length <= count) {
      return { first: [], later: [(random) => splitAll(mixture, count, covariance === "isotropic", random)] };
    }
    const scatter: Placer = (random) => scattered(lumps, count, random);
    const peaks = survey.sparse && network.bumps ? await peaksOf(survey) : [];
    if (peaks.length === 0 || count < 2 * peaks.length) return { first: [], later: [scatter] };
    const nest: Placer = (random) => nested(peaks, count, random);
    return { first: [nest], later: [scatter, nest] };
  }

  const { first, later } = frozen === "equidistant" ? { first: [], later: [lattice] } : await following();
  const opening = survey.cover ? first : [...first, lattice];
  return (replicate, random) => {
    const place = opening[replicate] ?? later[(replicate - opening.length) % later.length];
    return { region, units: place(random), isLattice: place === lattice };
  };
}
