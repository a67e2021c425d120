/** A boundary condition as a penalty: every sample brings a point on a face, where the mismatch must die out. */
import { add, column, coordinates, mul, sub } from "../../graph/build.ts";
import { spatialDerivative } from "../../graph/derivative.ts";
import type { Points } from "../../graph/interpret.ts";
import type { Node } from "../../graph/node.ts";
import { substitute } from "../../graph/walk.ts";
import type { Boundary, Bounds } from "../../problem/problem.ts";

const faceName = (i: number): string => `face${i + 1}`;
const normalName = (i: number): string => `normal${i + 1}`;

/** Slopes are compared over this share of the box, to weigh about as much as values. */
const SLOPE_LENGTH = 0.1;

export function boundaryMismatch(output: Node, { type, value }: Boundary, { lower, upper }: Bounds): Node {
  const outwardSlope = (): Node =>
    add(...lower.map((_, i) => mul(column(normalName(i)), spatialDerivative(output, i))));
  const length = SLOPE_LENGTH * Math.min(...lower.map((bound, i) => upper[i] - bound));
  const mismatch = type === "dirichlet" ? sub(output, value) : mul(length, sub(outwardSlope(), value));
  const onFace = new Map(coordinates(lower.length).map((x, i) => [x, column(faceName(i))]));
  return substitute([mismatch], (leaf) => onFace.get(leaf))[0];
}

/** Pushes the samples onto the faces in turn. */
export function faceColumns(points: Points, { lower, upper }: Bounds): Record<string, Float64Array> {
  const d = points.length;
  const columns: Record<string, Float64Array> = {};
  points.forEach((values, i) => {
    const [face, normal] = [values.slice(), new Float64Array(values.length)];
    for (let s = i; s < values.length; s += d) {
      normal[s] = Math.floor(s / d) % 2 === 0 ? -1 : 1;
      face[s] = normal[s] < 0 ? lower[i] : upper[i];
    }
    columns[faceName(i)] = face;
    columns[normalName(i)] = normal;
  });
  return columns;
}
