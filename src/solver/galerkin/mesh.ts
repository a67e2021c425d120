/** The Gauss cells for a network of any size, as weighted samples and as tiles. */
import { ZERO } from "../../graph/build.ts";
import type { Random } from "../../maths/random.ts";
import type { Bounds } from "../../problem/problem.ts";
import { type Features, featuresOf } from "../../problem/roughness/features.ts";
import { joinTiles, type Tiling } from "../linear/tiles.ts";
import type { Model } from "../model.ts";
import { networksFor } from "../network/create.ts";
import type { Network, Sized } from "../network/network.ts";
import { reachFor, Support } from "../network/support.ts";
import { type Cell, type Cubature, cubatureFor, type Resolution, sizeOfCell } from "../sampler/cells.ts";
import { type Samples, samplesOf } from "./measure.ts";

export interface Mesh extends Cubature {
  readonly support: Support;
  readonly samples: Samples;
  readonly tiling: Tiling;
}

export interface Meshing extends Partial<Pick<Resolution, "refinement" | "search" | "samples">> {
  readonly tolerance: number;
  /** On all of space: a region to cover besides the units'. */
  readonly region?: Bounds;
}

/** A unit is cut off at this share of the tolerance, which leaves room for its derivatives and for cancellation. */
const CUT_OFF = 3e-3;

export class Mesher {
  readonly networkOf: (units: number) => Network;
  private readonly model: Model;
  private readonly features = new Map<boolean, Features[]>();

  constructor(model: Model) {
    this.model = model;
    this.networkOf = networksFor(model.problem, model.method.network);
  }

  supportOf({ units, theta }: Sized): Support {
    return new Support(this.networkOf(units).bumps?.(theta) ?? [], this.model.problem.domain);
  }

  mesh(sized: Sized, { tolerance, region, ...resolution }: Meshing, random: Random): Mesh {
    const { problem } = this.model;
    const { domain } = problem;
    const support = this.supportOf(sized);
    const reach = reachFor(CUT_OFF * tolerance);
    const bounds = domain.bounds ?? hull(support.bounds(reach), region);
    const features = this.featuresFor(resolution.search ?? false);
    const cubature = cubatureFor(bounds, support, { refinement: 1, ...resolution, reach, features }, random);
    const { points, weights, cells } = cubature;
    const inside = domain.inside && domain.contains(points);
    const density = weights.map((weight, s) => (inside?.[s] === 0 ? 0 : 1 / (weight * weights.length)));
    const samples = samplesOf(this.model, points, [density]);
    return { ...cubature, support, samples, tiling: this.tilingOf(cells, sized.units) };
  }

  /** Only a search heeds the initial condition; later, the units tell what has become of it. */
  private featuresFor(search: boolean): Features[] {
    const { problem } = this.model;
    const stated = search
      ? problem
      : { ...problem, fields: problem.fields.map((field) => ({ ...field, initial: ZERO })) };
    const features = this.features.get(search) ?? problem.domain.periods.map((_, axis) => featuresOf(stated, axis));
    this.features.set(search, features);
    return features;
  }

  /** The tiles of a mesh for other units than its own. */
  tilingFor({ cells }: Mesh, other: Sized, tolerance: number): Tiling {
    const support = this.supportOf(other);
    const reach = reachFor(CUT_OFF * tolerance);
    const all = [...Array(other.units).keys()];
    const within = (cell: Cell): number[] => all.filter((unit) => support.squaredDistance(unit, cell) <= reach ** 2);
    return this.tilingOf(
      cells.map((cell) => ({ ...cell, units: within(cell) })),
      other.units,
    );
  }

  /** A device is called once for all samples, since each call costs it far more than the zeros do. */
  private tilingOf(cells: readonly Cell[], units: number): Tiling {
    const { network, backend } = this.model;
    const tiles = cells.map((cell) => ({ first: cell.first, count: sizeOfCell(cell.counts), units: cell.units }));
    if (network.local && !backend.host) return { units, tiles: joinTiles(tiles) };
    const count = tiles.reduce((sum, tile) => sum + tile.count, 0);
    return { units, tiles: [{ first: 0, count, units: [...Array(units).keys()] }] };
  }
}

export function hull(box: Bounds, other: Bounds = box): Bounds {
  return {
    lower: box.lower.map((bound, i) => Math.min(bound, other.lower[i])),
    upper: box.upper.map((bound, i) => Math.max(bound, other.upper[i])),
  };
}
