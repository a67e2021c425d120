/** A solution that the config states. */
import type { Node } from "../graph/node.ts";
import type { Mixture } from "../maths/mixture.ts";
import { randomStream } from "../maths/random.ts";
import { extentOf } from "./integrals/bounds.ts";
import { follow, locate } from "./integrals/locate.ts";
import { type Profile, pointwiseProfile } from "./profile.ts";
import { REFERENCE_SEED, type Reference, type ReferenceContext } from "./reference.ts";

export async function exactReference(context: ReferenceContext, exact: readonly Node[]): Promise<Reference> {
  const { problem, times, compile, window } = context;
  const evaluate = compile(exact);
  const profileAt = (index: number): Profile => pointwiseProfile((points) => evaluate(points, times[index]));
  const covers = !problem.domain.bounds && !problem.domain.focus && !window ? await track(context, profileAt) : [];
  return {
    knows: { values: true, marginals: true },
    extent: extentOf(covers),
    at: async (index) => ({ profile: { ...profileAt(index), cover: covers[index] } }),
  };
}

/** An expression does not say where it lives. */
async function track(
  { problem, times, monitor }: ReferenceContext,
  profileAt: (index: number) => Profile,
): Promise<(Mixture | undefined)[]> {
  const covers: (Mixture | undefined)[] = [];
  for (const [index, t] of times.entries()) {
    const random = randomStream(REFERENCE_SEED, "follow", t);
    const [profile, last] = [profileAt(index), covers.at(-1)];
    // A search is costly and may never succeed, so it is repeated at doubling intervals only.
    const isDue = (index & (index - 1)) === 0;
    if (last) covers.push(await follow(profile, last, random));
    else covers.push(isDue ? await locate(profile, problem.dimension, random) : undefined);
    monitor.progress("reference", (index + 1) / times.length, "locating the exact solution");
    await monitor.pulse();
  }
  return covers;
}
