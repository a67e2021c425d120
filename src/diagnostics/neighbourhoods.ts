/** Groups points with the local units that reach them, so that a large network is not evaluated whole at each. */
import { isDeepStrictEqual } from "node:util";
import type { Points } from "../graph/interpret.ts";
import { rangeOf } from "../maths/sample-statistics.ts";
import type { Domain } from "../problem/domain/domain.ts";
import { coefficientBlocks, countEntries } from "../solver/network/layout.ts";
import type { Network } from "../solver/network/network.ts";
import { reachFor, Support } from "../solver/network/support.ts";

export interface Neighbourhood {
  /** The places of its points among all. */
  readonly rows: Uint32Array;
  readonly points: Points;
  readonly units: readonly number[];
}

/** A unit is left out where it is below rounding, beside its own peak. */
const REACH = reachFor(1e-15);
/** Pairs of a point and a unit that are cheaper to evaluate than to divide further. */
const FEW_PAIRS = 200_000;
const FEW_POINTS = 48;

/** Frozen units and the tables' grids stay from one saved time to the next, and so their neighbourhoods are kept. */
export function createNeighbourhoods(
  domain: Domain,
): (points: Points, network: Network, theta: Float64Array) => Neighbourhood[] {
  let known: { shapes: Float64Array; support: Support; byPoints: WeakMap<Points, Neighbourhood[]> } | undefined;
  return (points, network, theta) => {
    const shapes = theta.subarray(countEntries(coefficientBlocks(network.blocks)));
    if (!known || !isDeepStrictEqual(known.shapes, shapes)) {
      known = {
        shapes: shapes.slice(),
        support: new Support(network.bumps?.(theta) ?? [], domain),
        byPoints: new WeakMap(),
      };
    }
    const neighbourhoods = known.byPoints.get(points) ?? neighbourhoodsOf(points, known.support);
    known.byPoints.set(points, neighbourhoods);
    return neighbourhoods;
  };
}

/** Halves the points' box, across its longest side in units' widths, for as long as that pays. */
function neighbourhoodsOf(all: Points, support: Support): Neighbourhood[] {
  function divide(rows: Uint32Array, candidates: readonly number[]): Neighbourhood[] {
    const points = all.map((x) => gathered(x, rows));
    const ranges = points.map(rangeOf);
    const box = { lower: ranges.map(([low]) => low), upper: ranges.map(([, high]) => high) };
    const units = support.near(candidates, box, REACH);
    if (rows.length <= FEW_POINTS || rows.length * units.length <= FEW_PAIRS) return [{ rows, points, units }];
    const sides = ranges.map(([low, high], i) => (high - low) / support.extents[units[0] * all.length + i]);
    const axis = Math.max(0, sides.indexOf(Math.max(...sides)));
    const middle = (box.lower[axis] + box.upper[axis]) / 2;
    const halves = [true, false].map((isLower) => rows.filter((row) => all[axis][row] < middle === isLower));
    return halves.every(({ length }) => length > 0)
      ? halves.flatMap((half) => divide(half, units))
      : [{ rows, points, units }];
  }
  return divide(Uint32Array.from(all[0].keys()), [...Array(support.count).keys()]);
}

function gathered(values: Float64Array, rows: Uint32Array): Float64Array {
  const some = new Float64Array(rows.length);
  for (let k = 0; k < rows.length; k++) some[k] = values[rows[k]];
  return some;
}
