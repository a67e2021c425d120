/** Points on the boundary, found by moving points of the domain along the axes. */
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { randomStream } from "../../maths/random.ts";
import type { Bounds } from "./box.ts";
import type { Domain } from "./domain.ts";
import { type Face, isWall, wallsOf } from "./face.ts";
import { indicesWhere, pointsAt, valuesAt } from "./level-set.ts";

export interface FacePoints {
  readonly points: Float64Array[];
  /** Where each point lies, as an index into the faces that were asked for; −1 if on none of them. */
  readonly face: Float64Array;
}

/** Irrational, so that the turns keep step neither with a quadrature rule's cells nor with a lattice. */
const TURN = Math.SQRT2;
/** A way to a wall is searched for the shape's surface in so many strides, and one stride is then halved. */
const [STRIDES, HALVINGS] = [12, 26];

/** One for each point given: they head for the faces in turn, and stop where they first leave the domain. */
export function moveToFaces({ bounds, inside }: Domain, faces: readonly Face[], from: Points): FacePoints {
  const surface = faces.findIndex((face) => !isWall(face));
  const goals = surface < 0 ? faces.filter(isWall) : from.flatMap((_, axis) => wallsOf(bounds as Bounds, axis));
  const indices = goals.map(({ name }) => faces.findIndex((face) => face.name === name));
  const points = from.map((x) => x.slice());
  const turns = Array.from(from[0], (_, s) => Math.floor(((s * TURN) % 1) * goals.length));
  const face = Float64Array.from(turns, (turn) => indices[turn]);
  for (const [s, turn] of turns.entries()) points[goals[turn].axis][s] = goals[turn].position;
  const axisOf = (s: number): number => goals[turns[s]].axis;
  if (inside) for (const s of stopAtSurface(inside, axisOf, from, points)) face[s] = surface;
  return { points, face };
}

/** Takes back, in place, the points that crossed the surface on their way, and tells which they are. */
function stopAtSurface(level: Node, axisOf: (s: number) => number, from: Points, to: Float64Array[]): number[] {
  const count = from[0].length;
  const start = from[0].map((_, s) => from[axisOf(s)][s]);
  const [within, beyond] = [start.slice(), new Float64Array(count).fill(Number.NaN)];
  const tryAt = (indices: readonly number[], trial: Float64Array[], position: (s: number) => number): void => {
    for (let k = 0; k < indices.length; k++) trial[axisOf(indices[k])][k] = position(indices[k]);
    const values = valuesAt(level, trial);
    for (let k = 0; k < indices.length; k++) (values[k] > 0 ? within : beyond)[indices[k]] = position(indices[k]);
  };
  for (let k = STRIDES - 1; k >= 0; k--) {
    const open = indicesWhere(beyond, Number.isNaN);
    tryAt(open, pointsAt(from, open), (s) => to[axisOf(s)][s] + (k / STRIDES) * (start[s] - to[axisOf(s)][s]));
  }
  const crossed = indicesWhere(beyond, Number.isFinite);
  const trial = pointsAt(from, crossed);
  for (let k = 0; k < HALVINGS; k++) tryAt(crossed, trial, (s) => (within[s] + beyond[s]) / 2);
  for (const s of crossed) to[axisOf(s)][s] = within[s];
  return crossed;
}

/** The same points on a face every time, for checks. Where a shape leaves little of a face, there may be none. */
export function probesOn(domain: Domain, face: Face): Float64Array[] {
  const found = moveToFaces(domain, [face], domain.sample(domain.inside ? 512 : 32, randomStream(0, "probes")));
  return pointsAt(
    found.points,
    indicesWhere(found.face, (index) => index === 0),
  );
}
