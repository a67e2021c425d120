/** The quadrature for a network of any size: Gauss cells about scattered units, and a grid for a large lattice. */
import { ZERO } from "../../graph/build.ts";
import type { Random } from "../../maths/random.ts";
import type { Bounds } from "../../problem/problem.ts";
import { type Features, featuresOf } from "../../problem/roughness/features.ts";
import { Grid, type GridAxis } from "../linear/kronecker/grid.ts";
import type { Incidence } from "../linear/local.ts";
import { joinTiles, type Tiling } from "../linear/tiles.ts";
import type { Model } from "../model.ts";
import { networksFor } from "../network/create.ts";
import type { Network, Sized } from "../network/network.ts";
import { linesOf, separates } from "../network/product.ts";
import { reachFor, Support } from "../network/support.ts";
import { type Cubature, cubatureFor, productOf, type Resolution } from "../sampler/cells.ts";
import { type AxisRule, axisRules, productRule } from "../sampler/product-rule.ts";
import { type Samples, samplesOf } from "./measure.ts";

export interface Mesh extends Cubature {
  readonly units: number;
  /** Of scattered units. */
  readonly support?: Support;
  readonly samples: Samples;
  readonly incidence: Incidence;
}

export interface Meshing extends Partial<Pick<Resolution, "refinement" | "search" | "samples" | "span">> {
  readonly tolerance: number;
  /** On all of space: a region to cover besides the units'. */
  readonly region?: Bounds;
}

/** A unit is cut off at this share of the tolerance, which leaves room for its derivatives and for cancellation. */
const CUT_OFF = 3e-3;
/** A smaller lattice is as fast with M formed, and can then be pruned. */
const FEWEST_GRID_UNITS = 300;
/** Two trajectories' lattices, and one on trial. */
const KEPT_GRIDS = 3;

export class Mesher {
  readonly networkOf: (units: number) => Network;
  private readonly model: Model;
  private readonly features = new Map<boolean, Features[]>();
  private readonly grids = new Map<string, Mesh>();

  constructor(model: Model) {
    this.model = model;
    this.networkOf = networksFor(model.problem, model.method.network);
  }

  supportOf({ units, theta }: Sized): Support {
    return new Support(this.networkOf(units).bumps?.(theta) ?? [], this.model.problem.domain);
  }

  mesh(sized: Sized, { tolerance, region, refinement = 1, ...rest }: Meshing, random: Random): Mesh {
    const { domain } = this.model.problem;
    const resolution = { ...rest, refinement, features: this.featuresFor(rest.search ?? false) };
    const lines = this.linesOf(sized);
    if (lines) return this.gridFor(lines, resolution);
    const support = this.supportOf(sized);
    const reach = reachFor(CUT_OFF * tolerance);
    const bounds = domain.bounds ?? hull(support.bounds(reach), region);
    const cubature = cubatureFor(bounds, support, { ...resolution, reach }, random);
    const incidence = this.tilingOf(cubature.cells, sized.units);
    return { ...cubature, units: sized.units, support, samples: this.samplesOf(cubature), incidence };
  }

  /** How other units than its own meet a mesh's samples. */
  incidenceFor({ cells, incidence }: Mesh, other: Sized, tolerance: number): Incidence {
    const lines = incidence instanceof Grid && this.linesOf(other);
    if (lines) return this.gridOf(incidence.axes, lines);
    const support = this.supportOf(other);
    const reach = reachFor(CUT_OFF * tolerance);
    const all = [...Array(other.units).keys()];
    return this.tilingOf(
      cells.map((cell) => ({
        ...cell,
        units: support.near(all, cell, reach),
      })),
      other.units,
    );
  }

  /** For a lattice of this size. Its solves need float64. */
  usesGrid(units: number): boolean {
    const { problem, method, backend } = this.model;
    return units >= FEWEST_GRID_UNITS && !backend.host && separates(problem, method.network);
  }

  /** Of a lattice that is solved on a grid. */
  linesOf(sized: Sized): Sized[] | undefined {
    return this.usesGrid(sized.units) ? linesOf(this.model.problem, sized) : undefined;
  }

  /** It is kept, since its matrices and modes serve every step on that lattice. */
  private gridFor(lines: readonly Sized[], resolution: Omit<Resolution, "reach">): Mesh {
    const key = JSON.stringify([lines, resolution.refinement, resolution.search, resolution.samples]);
    const mesh = this.grids.get(key) ?? this.newGrid(lines, resolution);
    this.grids.delete(key);
    this.grids.set(key, mesh);
    for (const oldest of [...this.grids.keys()].slice(0, -KEPT_GRIDS)) this.grids.delete(oldest);
    return mesh;
  }

  private newGrid(lines: readonly Sized[], resolution: Omit<Resolution, "reach">): Mesh {
    const { domain } = this.model.problem;
    const counts = lines.map(({ units }) => units);
    const rules = axisRules(domain, counts, resolution);
    const cubature = productRule(domain.bounds as Bounds, rules);
    const grid = this.gridOf(rules, lines);
    return { ...cubature, units: grid.units, samples: this.samplesOf(cubature), incidence: grid };
  }

  private gridOf(rules: readonly AxisRule[], lines: readonly Sized[]): Grid {
    const { backend, network } = this.model;
    const axes = rules.map(({ points, weights }, i): GridAxis => ({ points, weights, ...lines[i] }));
    return new Grid(backend, network.components.axes[0], axes);
  }

  private samplesOf({ points, weights }: Cubature): Samples {
    const { domain } = this.model.problem;
    const inside = domain.inside && domain.contains(points);
    const density = weights.map((weight, s) => (inside?.[s] === 0 ? 0 : 1 / (weight * weights.length)));
    return samplesOf(this.model, points, [density]);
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

  /** A device is called once for all samples, since each call costs it far more than the zeros do. */
  private tilingOf(cells: Cubature["cells"], units: number): Tiling {
    const { network, backend } = this.model;
    const tiles = cells.map((cell) => ({ first: cell.first, count: productOf(cell.counts), units: cell.units }));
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
