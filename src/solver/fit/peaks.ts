/** Tells the peaks of a function apart by the valleys between them. */
import type { Points } from "../../graph/interpret.ts";
import type { Gaussian, Mixture } from "../../maths/mixture.ts";
import { rangeOf, splitEvenly } from "../../maths/sample-statistics.ts";
import type { Target } from "../sampler/metropolis.ts";
import { pick } from "../sampler/sampler.ts";
import { clustersAround, thinned } from "./clusters.ts";
import type { Lump } from "./lumps.ts";
import type { Survey } from "./survey.ts";

const CANDIDATES = 100;
/** Points on the way from a peak to a candidate. */
const STOPS = 12;
/** That way crosses a valley if it falls below this share of the candidate's height. */
const VALLEY = 0.8;

/** One Gaussian for each peak, with its share of the mass. */
export async function peaksOf({ lumps, magnitude }: Survey): Promise<Mixture> {
  const peaks: Gaussian[] = [];
  for (const lump of lumps) peaks.push(...(await peaksWithin(lump, magnitude)));
  return peaks;
}

async function peaksWithin({ particles, mass }: Lump, magnitude: Target): Promise<Mixture> {
  const candidates = thinned(particles, CANDIDATES);
  const heights = await magnitude(candidates);
  let left = [...heights.keys()].sort((a, b) => heights[b] - heights[a]);
  const summits: Float64Array[] = [];
  while (left.length > 0) {
    const summit = Float64Array.from(candidates, (x) => x[left[0]]);
    summits.push(summit);
    const ways = splitEvenly(await magnitude(waysFrom(summit, pick(candidates, left))), left.length);
    left = left.filter((candidate, k) => k > 0 && rangeOf(ways[k])[0] < VALLEY * heights[candidate]);
  }
  return clustersAround(particles, summits).map((part) => ({ ...part, mass: mass * part.mass }));
}

function waysFrom(start: Float64Array, ends: Points): Points {
  return ends.map((x, i) => {
    const stops = new Float64Array(x.length * STOPS);
    for (let s = 0; s < stops.length; s++) {
      stops[s] = start[i] + ((x[Math.floor(s / STOPS)] - start[i]) * ((s % STOPS) + 0.5)) / STOPS;
    }
    return stops;
  });
}
