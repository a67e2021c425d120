/**
 * M for a fixed network of local units. Each tile of samples is assembled with just the units that reach it, so the
 * assembly grows linearly with the units.
 */
import { type LeastSquares, SINGLE_EPSILON, type SparseSum, type TileInputs } from "../../../backend/backend.ts";
import { add, mul, slice, ZERO } from "../../../graph/build.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Node } from "../../../graph/node.ts";
import { isImplicit } from "../../damping.ts";
import type { Model } from "../../model.ts";
import { type ParameterBlock, THETA } from "../../network/network.ts";
import { reachFor, Support } from "../../network/support.ts";
import { orderOf } from "../../traits.ts";
import type { AssemblyOptions, LinearSystem } from "../system.ts";
import { resizedSystem, tiled } from "../tiles.ts";
import { lengthOf, patternOf, Storage, widestReach } from "./matrix.ts";
import { spatialOrder } from "./order.ts";
import { costOf, paddedSize, partition, reordered } from "./partition.ts";
import { localSystem } from "./solve.ts";

/** In more dimensions a unit reaches most others. With fewer unknowns, finding the tiles costs what they save. */
const [MOST_DIMENSIONS, FEWEST_UNKNOWNS] = [3, 400];
/** A unit is cut off at this share of the steps' tolerance, since its fourth derivative is a thousandfold there. */
const CUT_OFF = { share: 1e-4, most: 1e-8 };
/**
 * An explicit step that allows float32 has a λ of 1e-6 or more, which biases the rate by about 1e-3. The cut may take
 * this share of that, or of the tolerance. An implicit step fits U itself, where the cut's errors would add up.
 */
const DAMPED = { bias: 1e-3, share: 0.1 };
/** Each is held twice, and has 2 GB or 1 GB. */
const MOST_ENTRIES = { band: 2 ** 28, sparse: 2 ** 27 };

/** Where zᵖ exp(−z²/2), the size of a unit's derivatives up to the order p, has fallen to `share`. */
function reachOfDerivatives(order: number, share: number): number {
  let reach = reachFor(share);
  for (let k = 0; k < 3; k++) reach = reachFor(share / reach ** order);
  return reach;
}

/** With each unit's parameters side by side, as the matrix has them. The input `identity` ends in a row of zeros. */
function byUnit({ size, rows }: LeastSquares, kinds: number): LeastSquares {
  const within = { name: "within", size: kinds };
  const identityRow = (row: number): Node => slice("identity", row * kinds, [within]);
  return {
    size,
    rows: rows.map(({ jacobian, target }) => {
      const spread = add(...jacobian.map((block, b) => mul(identityRow(b), block.value)));
      // A plain zero would leave the unknowns uncovered.
      const value = spread === ZERO ? identityRow(kinds) : spread;
      return { target, jacobian: [{ offset: 0, axes: [...jacobian[0].axes, within], value }] };
    }),
  };
}

/** Undefined where tiles would not pay at this θ. */
export type SparseAttempt = (inputs: Inputs & AssemblyOptions) => Promise<LinearSystem | undefined>;

export function compileSparse(
  model: Model,
  graphs: () => LeastSquares,
  blocks: readonly ParameterBlock[],
): SparseAttempt | undefined {
  const { problem, method, network, backend, kernels } = model;
  const axis = blocks[0]?.axes[0];
  const size = blocks.length * (axis?.size ?? 0);
  const { bumps } = network;
  // A GPU would spend its time on launching the tiles.
  if (!network.local || !bumps || backend.host || problem.dimension > MOST_DIMENSIONS || size < FEWEST_UNKNOWNS)
    return undefined;
  const { rtol = 1, type } = method.integrator;
  const fine = reachFor(Math.min(CUT_OFF.most, CUT_OFF.share * rtol));
  // The derivative by a unit's width is of the second order.
  const damped = reachOfDerivatives(Math.max(2, orderOf(problem)), DAMPED.share * Math.min(DAMPED.bias, rtol));
  const coarse = isImplicit(type) ? fine : damped;
  const side = blocks.length;
  let made: { readonly system: LeastSquares; readonly sum: SparseSum } | undefined;
  const parts = (): NonNullable<typeof made> => (made ??= { system: graphs(), sum: backend.sparseSum() });
  let next: Pick<TileInputs, "blocks" | "singlePrecision">;
  const assembleTiles = tiled(
    kernels,
    (capacity) => {
      const { run, dispose } = parts().sum.assembler(byUnit(resizedSystem(parts().system, axis, capacity), side));
      return { run: (inputs) => run({ ...inputs, ...next, vectors: { ...inputs.vectors, identity } }), dispose };
    },
    paddedSize,
  );
  const identity = new Float64Array(side * (side + 1)).map((_, i) => Number(i % (side + 1) === 0));
  const [storage, bandStorage] = [new Storage(), new Storage()];

  return async (inputs) => {
    const support = new Support(bumps(inputs.vectors?.[THETA] as Float64Array), problem.domain);
    if (![support.centres, support.extents].every((values) => values.every(Number.isFinite))) return undefined;
    const units = spatialOrder(support, problem.domain);
    const { order, tiles, cost } = partition(inputs, support, units, inputs.singlePrecision ? coarse : fine);
    const rows = new Int32Array(size);
    for (const [place, unit] of units.entries()) {
      for (let b = 0; b < side; b++) rows[b * axis.size + unit] = place * side + b;
    }
    if (2 * cost > costOf(inputs.count, axis.size)) return undefined;
    const places = tiles.map((tile) => new Int32Array(tile.units).map((unit) => rows[unit] / side));
    const pattern = patternOf(places, axis.size);
    const bandFits = size * (widestReach(pattern, side) + 1) <= MOST_ENTRIES.band;
    // In three dimensions, the approximate inverse of so large a matrix would not fit either.
    if (lengthOf(pattern, side) > MOST_ENTRIES.sparse || (!bandFits && problem.dimension > 2)) return undefined;

    const matrix = { ...pattern, side, entries: storage.take(lengthOf(pattern, side)) };
    const [{ singlePrecision }, sorted, vector] = [inputs, reordered(inputs, order), new Float64Array(size)];
    const epsilon = singlePrecision ? SINGLE_EPSILON : undefined;
    let targetSquare = 0;
    await parts().sum.fill(matrix, async () => {
      for (const [index, tile] of tiles.entries()) {
        next = { blocks: places[index], singlePrecision };
        await assembleTiles(sorted, { units: axis.size, tiles: [tile] }, (part) => {
          for (let k = 0, from = 0; k < tile.units.length; k++) {
            for (let to = tile.units[k]; to < size; to += axis.size) vector[to] += part.vector[from++];
          }
          targetSquare += part.targetSquare;
        });
      }
    });
    // An equation that divides by U needs the tails that were cut off.
    if (!Number.isFinite(targetSquare)) return undefined;
    return localSystem(
      backend,
      { matrix, support, order: units, rows, bandStorage: bandFits ? bandStorage : undefined },
      { vector, targetSquare, epsilon },
    );
  };
}
