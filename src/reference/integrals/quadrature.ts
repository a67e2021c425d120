/** Quadrature over space: a grid in one or two dimensions, importance sampling beyond. */
import type { Bounds } from "../../problem/problem.ts";
import type { Profile } from "../profile.ts";
import { boundsOf } from "./bounds.ts";
import { adaptedRule } from "./box-sampling.ts";
import { coverRule } from "./cover-sampling.ts";
import { gridRule } from "./grid-rule.ts";
import type { Rule, RuleRequest } from "./rule.ts";

const GRID_POINTS = [2048, 96];
/** In standard deviations; generous, since tails may be heavier than a Gaussian's. */
const GRID_REACH = [10, 7];

/** Undefined if no profile says where it lives. */
export async function createRule(request: RuleRequest): Promise<Rule | undefined> {
  const { dimension, region, profiles } = request;
  if (dimension > GRID_POINTS.length) return region ? adaptedRule(region, request) : coverRule(request);
  const own = (profile: Profile): Bounds | undefined =>
    profile.support ?? boundsOf(profile.cover, GRID_REACH[dimension - 1]);
  const boxes = region ? [region] : profiles.map(own).filter((box) => box !== undefined);
  return boxes.length > 0 ? gridRule(boxes, GRID_POINTS[dimension - 1]) : undefined;
}
