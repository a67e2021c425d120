/**
 * M for a fixed network of local units. Each tile of samples is assembled with just the units that reach it, and with
 * the units in spatial order M is a band. Assembly then grows linearly with the units; the solve, in d dimensions, with
 * their power 3 − 2/d.
 */
import type { LeastSquares } from "../../../backend/backend.ts";
import type { Inputs } from "../../../graph/interpret.ts";
import type { Model } from "../../model.ts";
import { type ParameterBlock, THETA } from "../../network/network.ts";
import { reachFor, Support } from "../../network/support.ts";
import type { AssemblyOptions, LinearSystem } from "../system.ts";
import { resizedSystem, tiled } from "../tiles.ts";
import { addTile, bandSystem } from "./band.ts";
import { spatialOrder } from "./order.ts";
import { costOf, partition, reordered } from "./partition.ts";

/** In more dimensions a unit reaches most others. With fewer unknowns, finding the tiles costs what they save. */
const [MOST_DIMENSIONS, FEWEST_UNKNOWNS] = [3, 400];
/** A unit is cut off at this share of the steps' tolerance, since its fourth derivative is a thousandfold there. */
const CUT_OFF = { share: 1e-4, most: 1e-8 };
/** 2 GB, and as much again for its factor. */
const MOST_BAND_ENTRIES = 2 ** 28;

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
  const radius = reachFor(Math.min(CUT_OFF.most, CUT_OFF.share * (method.integrator.rtol ?? 1)));
  let [system, singlePrecision]: [LeastSquares | undefined, boolean | undefined] = [undefined, undefined];
  const assembleTiles = tiled(kernels, (capacity) => {
    system ??= graphs();
    const kernel = backend.assembler(resizedSystem(system, axis, capacity));
    return { run: (inputs) => kernel.run({ ...inputs, singlePrecision }), dispose: kernel.dispose };
  });
  let storage = new Float64Array(0);

  return async (inputs) => {
    const support = new Support(bumps(inputs.vectors?.[THETA] as Float64Array), problem.domain);
    if (![support.centres, support.extents].every((values) => values.every(Number.isFinite))) return undefined;
    const units = spatialOrder(support, problem.domain);
    const { order, tiles, cost } = partition(inputs, support, units, radius);
    const rows = new Int32Array(size);
    for (const [place, unit] of units.entries()) {
      for (let b = 0; b < blocks.length; b++) rows[b * axis.size + unit] = place * blocks.length + b;
    }
    const spans = tiles.map(({ units: near }) => (near.length > 0 ? rows[near[near.length - 1]] - rows[near[0]] : 0));
    const reach = spans.reduce((most, span) => Math.max(most, span), 0) + blocks.length;
    if (2 * cost > costOf(inputs.count, axis.size) || size * (reach + 1) > MOST_BAND_ENTRIES) return undefined;

    const length = size * (reach + 1);
    storage = storage.length < length ? new Float64Array(Math.ceil(1.1 * length)) : storage.fill(0, 0, length);
    const vector = new Float64Array(size);
    let [targetSquare, epsilon] = [0, backend.epsilon];
    singlePrecision = inputs.singlePrecision;
    await assembleTiles(reordered(inputs, order), { units: axis.size, tiles }, (part, tile, capacity) => {
      for (let b = 0; b < blocks.length; b++) {
        for (const [k, unit] of tile.units.entries()) vector[b * axis.size + unit] += part.vector[b * capacity + k];
      }
      addTile(
        { entries: storage, reach },
        part.matrix,
        Int32Array.from(tile.units, (unit) => rows[unit]),
        blocks.length,
        capacity,
      );
      targetSquare += part.targetSquare;
      epsilon = part.epsilon ?? epsilon;
    });
    // An equation that divides by U needs the tails that were cut off.
    if (!Number.isFinite(targetSquare)) return undefined;
    return bandSystem(backend, { entries: storage, reach }, rows, { vector, targetSquare, epsilon });
  };
}
