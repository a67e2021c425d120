/** A network whose size changes, in pieces of a few round sizes that are cheap to evaluate. */
import type { Points } from "../graph/interpret.ts";
import type { Domain } from "../problem/domain/domain.ts";
import { capacityFor } from "../solver/linear/tiles.ts";
import type { Network } from "../solver/network/network.ts";
import { rearranged } from "../solver/network/resize.ts";
import { createNeighbourhoods } from "./neighbourhoods.ts";

/** A network that stands in for the whole at some of the points. */
export interface Piece {
  readonly network: Network;
  readonly theta: Float64Array;
  readonly points: Points;
  /** The places of those among all points, unless it has them all. */
  readonly rows?: Uint32Array;
}

type Parameters = { theta: Float64Array; labels?: readonly number[] };

export interface Pieces {
  /** Each point is in one of them. */
  byPoints(points: Points, parameters: Parameters): Iterable<Piece>;
  /** Each unit is in one of them, and they are of one size. */
  byUnits(points: Points, parameters: Parameters): Piece[];
}

/** In one or two dimensions, a larger network of local units is evaluated piece by piece. */
const MANY_UNITS = 256;
/** Less than the solver pads to, since there are more points here. */
const FEWEST_PADDED = 32;
const UNITS_AT_ONCE = 64;

export function createPieces(domain: Domain, networkOf: (labels?: readonly number[]) => Network): Pieces {
  const neighbourhoodsOf = createNeighbourhoods(domain);
  const standIns = new Map<number, Network>();

  /** Some units as a network of a round size, whose further units have coefficients of zero. That spares kernels. */
  function padded(
    network: Network,
    theta: Float64Array,
    units: readonly number[],
    least = FEWEST_PADDED,
  ): Pick<Piece, "network" | "theta"> {
    const origins = new Array<number>(capacityFor(units.length, least)).fill(-1);
    for (let k = 0; k < units.length; k++) origins[k] = units[k];
    const standIn = standIns.get(origins.length) ?? networkOf(origins.map((_, k) => k + 1));
    standIns.set(origins.length, standIn);
    return { network: standIn, theta: rearranged({ network, vector: theta }, standIn, origins) };
  }

  return {
    *byPoints(points, { theta, labels }) {
      const network = networkOf(labels);
      if (!labels || !network.bumps) yield { network, theta, points };
      else if (!network.local || points.length > 2 || labels.length <= MANY_UNITS) {
        yield { ...padded(network, theta, [...labels.keys()]), points };
      } else {
        for (const { units, ...near } of neighbourhoodsOf(points, network, theta)) {
          yield { ...padded(network, theta, units), ...near };
        }
      }
    },
    byUnits(points, { theta, labels }) {
      const network = networkOf(labels);
      if (!labels) return [{ network, theta, points }];
      const all = [...labels.keys()];
      return Array.from({ length: Math.ceil(all.length / UNITS_AT_ONCE) }, (_, k) => {
        const units = all.slice(k * UNITS_AT_ONCE, (k + 1) * UNITS_AT_ONCE);
        return { ...padded(network, theta, units, UNITS_AT_ONCE), points };
      });
    },
  };
}

/** Puts a piece's values among `all`, which has a list of `count` for each graph once the first piece is in. */
export function place(all: Float64Array[], count: number, { rows }: Piece, found: readonly Float64Array[]): void {
  for (const [k, values] of found.entries()) {
    if (!rows) all[k] = values;
    else {
      all[k] ??= new Float64Array(count);
      for (let s = 0; s < rows.length; s++) all[k][rows[s]] = values[s];
    }
  }
}
