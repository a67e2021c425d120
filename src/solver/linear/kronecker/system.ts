/**
 * M for a lattice of frozen units, which is never formed: conjugate gradients solve with its Kronecker products. With
 * n units along each of d axes, a product costs n^(d+1), where Cholesky's factorisation costs n^(3d).
 */
import type { DenseMatrix, Projection } from "../../../backend/backend.ts";
import { ONE, ZERO } from "../../../graph/build.ts";
import { spatialDerivative } from "../../../graph/derivative.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import { combine, sumOfSquares, times } from "../../../maths/vector.ts";
import type { Model } from "../../model.ts";
import type { Term } from "../least-squares.ts";
import { conjugateGradients } from "../matrix-free/conjugate-gradients.ts";
import type { LinearSystem } from "../system.ts";
import type { Grid } from "./grid.ts";
import { adjoint, diagonalOf, image, type Jacobian } from "./jacobian.ts";
import { type GridKernel, gridLinearizer } from "./kernels.ts";
import { modesAlong } from "./modes.ts";
import { modalPreconditioner } from "./preconditioner.ts";

/** The relative error of a solve. Every caller iterates on its own residual, and gains this factor each time. */
const ACCURACY = 1e-3;

/** By field and axis. */
const knownModes = new WeakMap<Grid, DenseMatrix[][]>();

export function gridAssembler(
  model: Model,
  terms: readonly Term[],
): { assemble: GridKernel<LinearSystem>; project: GridKernel<Projection> } {
  const { outputs } = model.network;
  const axes = [...model.problem.domain.periods.keys()];
  const linearize = gridLinearizer(model, terms);
  const shapes = outputs.map((output) =>
    gridLinearizer(
      model,
      [output, ...axes.map((i) => spatialDerivative(output, i))].map((value) => ({
        value,
        residual: ZERO,
        weight: ONE,
      })),
    ),
  );

  async function modesOf(inputs: Inputs, grid: Grid): Promise<DenseMatrix[][]> {
    const modes = knownModes.get(grid) ?? [];
    // A resumed run must find the same ones.
    const atStart = { ...inputs, scalars: { ...inputs.scalars, t: model.problem.time.start } };
    for (const shape of shapes.slice(modes.length)) {
      const [value, ...slopes] = (await shape(atStart, grid)).jacobian;
      modes.push(axes.map((i) => modesAlong(grid, i, value, slopes[i])));
    }
    knownModes.set(grid, modes);
    return modes;
  }

  const projected = (grid: Grid, jacobian: Jacobian, targets: Float64Array[]): Projection => ({
    vector: adjoint(grid, jacobian, targets, outputs.length),
    targetSquare: sumOfSquares(targets),
  });

  return {
    async project(inputs, grid) {
      const { jacobian, targets } = await linearize(inputs, grid);
      return projected(grid, jacobian, targets);
    },

    async assemble(inputs, grid) {
      model.kernels.assemblies++;
      const { jacobian, targets } = await linearize(inputs, grid);
      const modes = await modesOf(inputs, grid);
      const diagonal = new Float64Array(outputs.length * grid.units);
      for (const f of outputs.keys()) {
        const own = diagonalOf(grid, jacobian, [f, f], (product) =>
          grid.factorsOf(product).map(({ byUnit }) => byUnit),
        );
        diagonal.set(own.map(Math.abs), f * grid.units);
      }
      const multiply = async (v: Float64Array): Promise<Float64Array> => {
        await model.monitor.pulse();
        return adjoint(grid, jacobian, image(grid, jacobian, v, inputs.count), outputs.length);
      };
      return {
        ...projected(grid, jacobian, targets),
        diagonal,
        multiply,
        factor(shift) {
          const preconditioner = modalPreconditioner(grid, jacobian, modes, shift);
          const shifted = async (v: Float64Array): Promise<Float64Array> =>
            combine(await multiply(v), [1], [times(shift, v)]);
          return (
            preconditioner &&
            ((load, negligible = 0) =>
              conjugateGradients(shifted, preconditioner, load, (energy) => ACCURACY ** 2 * energy + negligible ** 2))
          );
        },
        withRows() {
          throw new Error("frozen units take no penalties");
        },
      };
    },
  };
}
