/** M known only by its products with vectors, and solved by preconditioned conjugate gradients. */
import type { Kernel, LeastSquares, Linearization } from "../../../backend/backend.ts";
import { compileFactors, type FactoredRow } from "../../../backend/factored/factors.ts";
import { average, clamp, combine } from "../../../maths/vector.ts";
import type { Model } from "../../model.ts";
import type { Assembler, LinearSystem, PenaltyRow } from "../system.ts";
import { conjugateGradients } from "./conjugate-gradients.ts";
import { preconditioner, sketchOf } from "./preconditioner.ts";

/** A solve may be off by this share of the residual that the network leaves anyway: that grows by 0.05% then. */
const RESIDUAL_SHARE = 0.03;
/** Bounds on its error relative to J δ. Beyond the finer one, the preconditioner's own rounding takes over. */
const ACCURACY = { finest: 1e-7, coarsest: 1e-2 };
/** Nor can it be finer than so many rounding errors of the products. */
const ROUNDING_ERRORS = 100;
/** In rounding errors of the diagonal, on average. Below that, the iterations chase the products' rounding. */
const LEAST_SHIFT = 8;

interface Sketch {
  readonly rows: readonly FactoredRow[];
  /** How many samples each of its own stands for. */
  readonly weight: number;
}

function systemOf(
  model: Model,
  sampled: Linearization,
  sketch: Sketch,
  penalties: readonly PenaltyRow[],
): LinearSystem {
  const { backend, monitor } = model;
  const [vector, extra] = [sampled.vector.slice(), new Float64Array(sampled.vector.length)];
  let { targetSquare } = sampled;
  for (const { entries, target, weight } of penalties) {
    targetSquare += weight * target ** 2;
    for (const { index, slope } of entries) {
      vector[index] += weight * slope * target;
      extra[index] += weight * slope ** 2;
    }
  }

  async function multiply(v: Float64Array): Promise<Float64Array> {
    await monitor.pulse();
    const image = await sampled.multiply(v);
    for (const { entries, weight } of penalties) {
      const value = entries.reduce((total, { index, slope }) => total + slope * v[index], 0);
      for (const { index, slope } of entries) image[index] += weight * slope * value;
    }
    return image;
  }

  const finest = Math.max(ACCURACY.finest, ROUNDING_ERRORS * backend.epsilon);
  const enough = (energy: number): number =>
    clamp(RESIDUAL_SHARE ** 2 * (targetSquare - energy), finest ** 2 * energy, ACCURACY.coarsest ** 2 * energy);

  return {
    vector,
    targetSquare,
    diagonal: combine(sampled.diagonal, [1], [extra]),
    // The floor for float32 is set below: one for each parameter would spoil the preconditioner.
    epsilon: Number.EPSILON,
    multiply,
    factor(given) {
      const lost = LEAST_SHIFT * backend.epsilon * average(given.map((entry, i) => sampled.diagonal[i] / entry || 0));
      const shift = given.map((entry) => entry * Math.max(1, lost));
      const inverse = preconditioner(
        backend,
        sketch.rows,
        sketch.weight,
        combine(shift, [1], [extra]),
        sampled.diagonal,
      );
      const shifted = async (v: Float64Array): Promise<Float64Array> =>
        (await multiply(v)).map((entry, i) => entry + shift[i] * v[i]);
      return inverse && ((load) => conjugateGradients(shifted, inverse, load, enough));
    },
    withRows: (rows) => systemOf(model, sampled, sketch, [...penalties, ...rows]),
  };
}

export function compileMatrixFree(model: Model, graphs: () => LeastSquares): Assembler {
  const { backend, kernels } = model;
  return kernels.lazily((): Kernel<LinearSystem> => {
    const system = graphs();
    const [linearizer, factors] = [backend.linearizer(system), compileFactors(backend.host ?? backend, system)];
    return {
      async run(inputs) {
        const few = sketchOf(inputs, factors, system.rows.length);
        const sketch = { rows: await factors.run(few), weight: inputs.count / few.count };
        return systemOf(model, await linearizer.run(inputs), sketch, []);
      },
      dispose(): void {
        linearizer.dispose();
        factors.dispose();
      },
    };
  });
}
