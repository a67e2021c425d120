/** In high dimension, walkers all settle on one bump. The others are found by searching again where it is not. */
import type { Points } from "../../graph/interpret.ts";
import { mixtureValues } from "../../maths/gaussian-density.ts";
import { type Gaussian, type Mixture, sampleMixture } from "../../maths/mixture.ts";
import type { Random } from "../../maths/random.ts";
import { average } from "../../maths/vector.ts";
import type { Target } from "../sampler/metropolis.ts";
import { clusters } from "./clusters.ts";

/** A part of the initial condition that lies apart from the others. */
export interface Lump {
  /** Samples in proportion to its magnitude. */
  readonly particles: Points;
  /** The integral of that magnitude. */
  readonly mass: number;
}

export const massOf = (parts: readonly { mass: number }[]): number =>
  parts.reduce((total, { mass }) => total + Math.abs(mass), 0);

const MOST_LUMPS = 6;
const PARTS_PER_LUMP = 6;
const PROBES = 10_000;
/** A function is unexplained where it is this many times what the Gaussians found so far give. */
const UNEXPLAINED = 1e3;
/** A cluster this light may be a few walkers on another lump, which then gets a search of its own. */
const STRAY_SHARE = 0.05;
/** Tails that are not Gaussian are unexplained too, but they weigh less than this share. */
const NEGLIGIBLE_MASS = 1e-5;

function unexplained(values: Float64Array, known: Float64Array): Float64Array {
  const rest = new Float64Array(values.length);
  for (let s = 0; s < rest.length; s++) if (values[s] > UNEXPLAINED * known[s]) rest[s] = values[s];
  return rest;
}

/** Undefined if the search finds nothing. The cover has total mass 1, and gives light lumps more than their share. */
export async function findLumps(
  magnitude: Target,
  search: (target: Target) => Promise<Points | undefined>,
  random: Random,
): Promise<{ lumps: Lump[]; cover: Mixture } | undefined> {
  const lumps: Lump[] = [];
  const explained: Gaussian[] = [];
  const cover: Gaussian[] = [];
  const rest: Target = async (points) => {
    const [known, values] = [mixtureValues(explained, points), await magnitude(points)];
    return unexplained(values, known);
  };
  while (lumps.length < MOST_LUMPS) {
    const particles = await search(rest);
    if (!particles) break;
    const parts = clusters(particles, PARTS_PER_LUMP, random);
    const points = sampleMixture(parts, PROBES, random);
    const density = mixtureValues(parts, points);
    const mass = average((await rest(points)).map((value, s) => value / density[s] || 0));
    if (!(mass > NEGLIGIBLE_MASS * massOf(lumps))) break;
    lumps.push({ particles, mass });
    explained.push(
      ...parts.filter((part) => part.mass > STRAY_SHARE).map((part) => ({ ...part, mass: part.mass * mass })),
    );
    cover.push(...parts.map((part) => ({ ...part, mass: part.mass * mass ** 0.25 })));
  }
  if (lumps.length === 0) return undefined;
  const total = massOf(cover);
  return {
    lumps: lumps.sort((a, b) => b.mass - a.mass),
    cover: cover.map((part) => ({ ...part, mass: part.mass / total })),
  };
}
