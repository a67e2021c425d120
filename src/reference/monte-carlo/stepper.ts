/** One step of dX = drift dt + √2 S dW, where S Sᵀ is the diffusion. */
import { add, column, coordinate, mul, slice, sqrt, TIME } from "../../graph/build.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { replaceLeaf, substitute } from "../../graph/walk.ts";
import { diffusionRoot } from "../../problem/diffusion.ts";
import { intoDomain } from "../../problem/domain/wrap.ts";
import type { Dynamics, ReferenceContext } from "../reference.ts";
import type { ReferenceSettings } from "../resolve.ts";

export interface Stepper {
  /** The weak order. */
  readonly order: 1 | 2;
  /** `noise` is standard normal. */
  step(points: Points, noise: Points, t: number, length: number): Promise<Float64Array[]>;
}

const noiseName = (i: number): string => `noise${i + 1}`;

/** The whole step is one graph, so that the backend fuses it. */
export function createStepper(
  { problem, compile }: ReferenceContext,
  { drift, diffusionMatrix }: Dynamics,
  scheme: ReferenceSettings["scheme"],
): Stepper {
  const isHeun = scheme !== "euler-maruyama";
  const h = slice("step", 0, []);
  const midway = (entry: Node): Node => (isHeun ? replaceLeaf(entry, TIME, add(TIME, mul(0.5, h))) : entry);
  const shaken = diffusionRoot(diffusionMatrix).map((row, i) =>
    add(coordinate(i), ...row.map((entry, j) => mul(midway(entry), sqrt(mul(2, h)), column(noiseName(j))))),
  );
  const euler = drift.map((slope, i) => add(shaken[i], mul(h, slope)));
  const predicted = intoDomain(euler, problem.domain);
  const ahead = new Map<Node, Node>([[TIME, add(TIME, h)], ...predicted.map((x, i) => [coordinate(i), x] as const)]);
  const laterDrift = isHeun ? substitute(drift, (leaf) => ahead.get(leaf)) : [];
  const heun = laterDrift.map((later, i) => add(shaken[i], mul(0.5, h, add(drift[i], later))));
  const evaluate = compile(isHeun ? intoDomain(heun, problem.domain) : predicted);
  return {
    order: isHeun ? 2 : 1,
    step(points: Points, noise: Points, t: number, length: number): Promise<Float64Array[]> {
      const columns = Object.fromEntries(noise.map((values, i) => [noiseName(i), values]));
      return evaluate(points, t, { columns, vectors: { step: Float64Array.of(length) } });
    },
  };
}
