import type { Points } from "../graph/interpret.ts";
import type { Node } from "../graph/node.ts";
import { equationTime } from "../problem/clock.ts";
import type { Problem } from "../problem/problem.ts";
import { type Compile, mixtureProfile, type Profile, pointwiseProfile } from "../reference/profile.ts";
import { type Network, THETA } from "../solver/network/network.ts";

/** Up to this dimension a density is far from the ends of a double's range, and its graph is the faster way. */
const PLAIN_DIMENSION = 20;

/** Graphs of a network, as functions of the points and of its state. */
export function compileOnNetwork(
  { time }: Problem,
  outputs: readonly Node[],
  compile: Compile,
): (points: Points, state: { theta: Float64Array; t: number }) => Promise<Float64Array[]> {
  const evaluate = compile(outputs);
  return (points, { theta, t }) => evaluate(points, equationTime(time, t), { vectors: { [THETA]: theta } });
}

export function networkProfiles(
  problem: Problem,
  network: Network,
  compile: Compile,
): (theta: Float64Array, clock: number) => Profile {
  const evaluate = compileOnNetwork(problem, network.outputs, compile);
  return (theta, t) => {
    const pointwise = pointwiseProfile((points) => evaluate(points, { theta, t }));
    if (!network.mixture) return pointwise;
    const closed = mixtureProfile(problem.fields.map((_, field) => network.mixture?.(theta, field) ?? []));
    return problem.dimension > PLAIN_DIMENSION ? closed : { ...closed, ...pointwise };
  };
}
