/** The graphs that a problem states, each with the part of space and time where it counts. */
import { coordinates, gate, step, TIME } from "../graph/build.ts";
import type { Interval } from "../graph/interval.ts";
import type { Node } from "../graph/node.ts";
import type { Bounds } from "./domain/box.ts";
import { isWall } from "./domain/face.ts";
import type { Problem } from "./problem.ts";

export interface Stated {
  readonly roots: readonly Node[];
  /** An interval for each of `variablesOf`. */
  readonly box: readonly Interval[];
}

/** Stands for the whole line. */
export const EVERYWHERE: Interval = [-(2 ** 40), 2 ** 40];

/** The time, and then the coordinates. */
export const variablesOf = (dimension: number): Node[] => [TIME, ...coordinates(dimension)];

export function boxOf(span: Interval, dimension: number, bounds: Bounds | undefined): Interval[] {
  const side = (_: unknown, axis: number): Interval => (bounds ? [bounds.lower[axis], bounds.upper[axis]] : EVERYWHERE);
  return [span, ...Array.from({ length: dimension }, side)];
}

/** Within `box`. `others` are further graphs that count wherever the equation does. */
export function statedGraphs(problem: Problem, box: readonly Interval[], others: readonly Node[] = []): Stated[] {
  const { domain, fields, conditions, integrals, conserved, time } = problem;
  const within = (root: Node): Node => (domain.inside ? gate(step(domain.inside), root) : root);
  const integrands = [...integrals, ...conserved].map(({ integrand }) => integrand);
  const onFaces = conditions.map(({ face, residual }) => ({
    roots: [within(residual)],
    box: isWall(face) ? box.with(1 + face.axis, [face.position, face.position]) : box,
  }));
  const starts = box[0][0] <= time.start ? fields.map(({ initial }) => within(initial)) : [];
  return [
    { roots: [...fields.map(({ rhs }) => rhs), ...integrands, ...others].map(within), box },
    { roots: starts, box: box.with(0, [time.start, time.start]) },
    ...onFaces,
  ];
}
