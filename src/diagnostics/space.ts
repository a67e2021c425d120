/** Where integrals are taken. */
import { type Random, randomStream } from "../maths/random.ts";
import type { Bounds } from "../problem/domain/box.ts";
import type { Domain, Focus } from "../problem/domain/domain.ts";
import type { Problem } from "../problem/problem.ts";
import { productGrid } from "../reference/integrals/grid-rule.ts";
import { createRule } from "../reference/integrals/quadrature.ts";
import type { GridAxis, Rule } from "../reference/integrals/rule.ts";
import type { Profile } from "../reference/profile.ts";

export interface Space {
  /** With a focus, its law takes the place of the Lebesgue measure. */
  readonly isLebesgue: boolean;
  /** A rule for these profiles, or for their squares. */
  rule(profiles: readonly Profile[], power: 1 | 2): Promise<Rule | undefined>;
  random(purpose: string): Random;
}

const SHAPE_SAMPLES = 16_384;
const FOCUS_SAMPLES = 4096;

/** Random rules depend on the seed and the clock alone, so that a resumed run draws the same ones. */
export function createSpaces(
  { dimension, domain }: Problem,
  region: Bounds | undefined,
  seed: number,
): (clock: number) => Space {
  const once = randomStream(seed, "diagnostics");
  const normals: Float64Array[] = [];
  /** Drawing them anew at every time would take as long as the rest of a rule. */
  function sameNormals(random: Random): Random {
    let next = 0;
    return {
      ...random,
      normals(count) {
        const k = next++;
        if (!(normals[k]?.length >= count)) normals[k] = randomStream(seed, "diagnostics", "normals", k).normals(count);
        return normals[k].subarray(0, count);
      },
    };
  }
  let fixed = domain.focus ? focusRule(domain.focus, once) : domain.inside && shapeRule(domain, once);
  return (clock) => ({
    isLebesgue: !domain.focus,
    async rule(profiles: readonly Profile[], power: 1 | 2): Promise<Rule | undefined> {
      if (fixed) return fixed;
      const random = sameNormals(randomStream(seed, "diagnostics", power, clock));
      const rule = await createRule({ dimension, region, profiles, power, random });
      if (region && rule?.axes) fixed = gaussRule(rule.axes, domain);
      return fixed ?? rule;
    },
    random: (purpose) => randomStream(seed, "diagnostics", purpose, clock),
  });
}

/** Gauss-Legendre's four nodes and weights, for an interval of four unit cells. */
const GAUSS = [-1, 1, 1, -1].map((sign, k) => ({
  node: 2 + (k < 2 ? -2 : 2) * Math.sqrt(3 / 7 - (sign * 2 * Math.sqrt(6 / 5)) / 7),
  weight: (18 + sign * Math.sqrt(30)) / 18,
}));

/** The midpoint rule converges fast on a periodic axis only. On others, each four of its cells get Gauss's nodes. */
function gaussRule(cells: readonly GridAxis[], { periods }: Domain): Rule {
  const axes = cells.map(({ nodes, widths }, i) => {
    if (periods[i] || nodes.length % 4 > 0) return { nodes, widths };
    return {
      nodes: nodes.map((_, k) => nodes[k - (k % 4)] + widths[k] * (GAUSS[k % 4].node - 0.5)),
      widths: widths.map((width, k) => width * GAUSS[k % 4].weight),
    };
  });
  const weights = productGrid(axes.map(({ widths }) => widths)).reduce((a, b) => a.map((value, s) => value * b[s]));
  return { points: productGrid(axes.map(({ nodes }) => nodes)), logWeights: weights.map(Math.log), axes };
}

function shapeRule(domain: Domain, random: Random): Rule {
  const logWeights = new Float64Array(SHAPE_SAMPLES).fill(Math.log(domain.volume / SHAPE_SAMPLES));
  return { points: domain.sample(SHAPE_SAMPLES, random), logWeights };
}

function focusRule({ mean, variance }: Focus, random: Random): Rule {
  const count = variance.some((spread) => spread > 0) ? FOCUS_SAMPLES : 1;
  const points = mean.map((centre, i) => random.normals(count).map((z) => centre + Math.sqrt(variance[i]) * z));
  return { points, logWeights: new Float64Array(count).fill(-Math.log(count)) };
}
