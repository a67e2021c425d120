/**
 * Shifted copies of the initial condition, and a constant. A linear equation with constant coefficients convolves u₀
 * with a kernel, so a few copies often do in any dimension what no general network can learn.
 */
import { add, coordinates, mul, sub, sum } from "../../graph/build.ts";
import { substitute } from "../../graph/walk.ts";
import type { Problem } from "../../problem/problem.ts";
import type { NetworkSettings } from "../method.ts";
import { COEFFICIENT, fillBlock, Layout } from "./layout.ts";
import type { Network } from "./network.ts";

/** Copies after the first start this share of the region apart. */
const SCATTER = 0.05;

export function templateNetwork({ fields, dimension }: Problem, settings: NetworkSettings): Network {
  const axis = { name: "unit", size: settings.units };
  const layout = new Layout();
  const suffix = (...names: string[]): string => (fields.length > 1 ? `_${names.join("_")}` : "");
  const sources = fields.filter(({ initial }) => initial.perSample);
  const weights = fields.map(({ name }) =>
    sources.map((source) => layout.declare(`c${suffix(name, source.name)}`, COEFFICIENT, [axis])),
  );
  const constants = fields.map(({ name }) => layout.declare(`constant${suffix(name)}`, COEFFICIENT, []));
  const shifts = layout.declareVector("shift", "centre", dimension, axis);
  const shifted = new Map(coordinates(dimension).map((x, i) => [x, sub(x, shifts[i].leaf)]));
  const copies = substitute(
    sources.map(({ initial }) => initial),
    (leaf) => shifted.get(leaf),
  );

  return {
    outputs: weights.map((own, k) =>
      add(constants[k].leaf, ...own.map(({ leaf }, j) => sum(axis, mul(leaf, copies[j])))),
    ),
    parameterNames: layout.names,
    blocks: layout.blocks,
    components: copies[0],
    guess({ region: { lower, upper } }, random) {
      const theta = layout.zeros();
      shifts.forEach((block, i) => {
        fillBlock(theta, block, (k) => (k === 0 ? 0 : SCATTER * (upper[i] - lower[i]) * random.normal()));
      });
      return theta;
    },
  };
}
