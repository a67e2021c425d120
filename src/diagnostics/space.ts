/** Where integrals are taken. */
import { randomStream } from "../maths/random.ts";
import type { Bounds } from "../problem/problem.ts";
import { createRule } from "../reference/integrals/quadrature.ts";
import type { Rule } from "../reference/integrals/rule.ts";
import type { Profile } from "../reference/profile.ts";

export interface Space {
  /** A rule for these profiles, or for their squares. */
  rule(profiles: readonly Profile[], power: 1 | 2): Promise<Rule | undefined>;
}

/** Random rules depend on the seed and the clock alone, so that a resumed run draws the same ones. */
export function createSpaces(dimension: number, region: Bounds | undefined, seed: number): (clock: number) => Space {
  let grid: Rule | undefined;
  return (clock) => ({
    async rule(profiles: readonly Profile[], power: 1 | 2): Promise<Rule | undefined> {
      if (grid) return grid;
      const random = randomStream(seed, "diagnostics", power, clock);
      const rule = await createRule({ dimension, region, profiles, power, random });
      if (region && rule?.axes) grid = rule;
      return rule;
    },
  });
}
