/** A deep tanh network, the paper's equation 22. On a periodic domain its first layer is tanh(Σ_i w_i sin(2π(x_i − b_i)/L_i)). */
import { add, coordinate, cos, mul, sin, sub, sum, tanh } from "../../graph/build.ts";
import type { Axis, Node } from "../../graph/node.ts";
import type { Random } from "../../maths/random.ts";
import type { Domain } from "../../problem/domain/domain.ts";
import type { Bounds, Problem } from "../../problem/problem.ts";
import { depthInShape } from "../boundary/boundary.ts";
import type { NetworkSettings } from "../method.ts";
import { fillBlock, Layout } from "./layout.ts";
import type { Network } from "./network.ts";

interface Layer {
  readonly output: Node;
  randomize(theta: Float64Array, region: Bounds, random: Random): void;
}

export function mlpNetwork(problem: Problem, settings: NetworkSettings): Network {
  const depth = settings.layers ?? 1;
  const axes = Array.from({ length: depth }, (_, k) => ({
    name: `layer${String(k + 1).padStart(2, "0")}`,
    size: settings.units,
  }));
  const layout = new Layout();
  const coefficients = layout.declareCoefficients(problem, axes[depth - 1]);
  const { domain, dimension } = problem;
  const layers = [
    domain.periods.some(Boolean)
      ? periodicLayer(layout, axes[0], domain, depth === 1)
      : affineLayer(layout, axes[0], dimension, depthInShape(problem)),
  ];
  for (let k = 1; k < depth; k++) layers.push(denseLayer(layout, k + 1, layers[k - 1].output, axes[k - 1], axes[k]));
  const last = layers[depth - 1].output;

  return {
    outputs: coefficients.map(({ leaf }) => sum(axes[depth - 1], mul(leaf, last))),
    parameterNames: layout.names,
    blocks: layout.blocks,
    components: last,
    guess({ region }, random) {
      const theta = layout.zeros();
      for (const layer of layers) layer.randomize(theta, region, random);
      return theta;
    },
  };
}

/** A lone layer gets a bias: without one it holds odd harmonics only. */
function periodicLayer(layout: Layout, axis: Axis, { bounds, periods }: Domain, biased: boolean): Layer {
  const { lower, upper } = bounds as Bounds;
  const d = lower.length;
  const weights = layout.declareVector("w1_x", "weight", d, axis);
  const shifts = layout.declareVector("b1_x", "shift", d, axis);
  const biases = biased ? [layout.declare("b1", "weight", [axis])] : [];
  const waves = weights.map((weight, i) => {
    // An axis with walls spans half a period, so that its ends stay apart.
    const wavenumber = (2 * Math.PI) / (periods[i] ?? 2 * (upper[i] - lower[i]));
    const [angle, phase] = [mul(wavenumber, coordinate(i)), mul(wavenumber, shifts[i].leaf)];
    return sub(mul(mul(weight.leaf, cos(phase)), sin(angle)), mul(mul(weight.leaf, sin(phase)), cos(angle)));
  });
  return {
    output: tanh(add(...waves, ...biases.map(({ leaf }) => leaf))),
    randomize(theta, _, random) {
      for (const block of [...weights, ...biases]) fillBlock(theta, block, () => random.normal() / Math.sqrt(d));
      shifts.forEach((block, i) => {
        fillBlock(theta, block, () => lower[i] + (upper[i] - lower[i]) * random.uniform());
      });
    },
  };
}

/** Within a shape the depth is one more input, so that a few units follow a curved surface in any dimension. */
function affineLayer(layout: Layout, axis: Axis, d: number, depth?: Node): Layer {
  const weights = layout.declareVector("w1_x", "slope", d, axis);
  const bias = layout.declare("b1", "weight", [axis]);
  const inward = depth && layout.declare("w1_depth", "weight", [axis]);
  return {
    output: tanh(
      add(bias.leaf, inward ? mul(inward.leaf, depth) : 0, ...weights.map(({ leaf }, i) => mul(leaf, coordinate(i)))),
    ),
    // Each unit's front passes through a random point of the region.
    randomize(theta, { lower, upper }, random) {
      if (inward) fillBlock(theta, inward, () => 4 * random.normal());
      weights.forEach((block, i) => {
        const length = upper[i] - lower[i];
        fillBlock(theta, block, (k) => {
          const slope = (4 * random.normal()) / (length * Math.sqrt(d));
          theta[bias.offset + k] -= slope * (lower[i] + length * random.uniform());
          return slope;
        });
      });
    },
  };
}

function denseLayer(layout: Layout, number: number, input: Node, from: Axis, to: Axis): Layer {
  const weights = layout.declare(`w${number}`, "weight", [from, to]);
  const bias = layout.declare(`b${number}`, "weight", [to]);
  return {
    output: tanh(add(sum(from, mul(weights.leaf, input)), bias.leaf)),
    randomize(theta, _, random) {
      fillBlock(theta, weights, () => random.normal() / Math.sqrt(from.size));
      fillBlock(theta, bias, () => 0.5 * random.normal());
    },
  };
}
